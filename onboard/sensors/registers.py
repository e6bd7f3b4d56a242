"""Where a Modbus instrument keeps its value. No map is standard."""

from typing import Annotated, Literal, Self

from pydantic import Field, StrictInt, model_validator

from onboard.files.documents import Table

_Word = Annotated[StrictInt, Field(ge=0, le=0xFFFF)]


class Register(Table):
    unit_id: Annotated[StrictInt, Field(ge=0, le=255)]  # RTU has only 1 to 247
    address: _Word  # as on the wire: 40008 in a manual is 7
    function: Literal[1, 2, 3, 4] = 3  # a coil, a discrete input, a holding register or an input register
    type: Literal["i16", "u16", "i32", "u32", "f32"] = "i16"
    word_order: Literal["high_first", "low_first"] = "high_first"
    status_address: _Word | None = None
    fault_mask: _Word = 0
    negative_mask: _Word = 0

    @model_validator(mode="after")
    def _one_request(self) -> Self:
        if self.is_a_bit and (keys := self.model_fields_set - {"unit_id", "address", "function"}):
            raise ValueError(f"function {self.function} reads one bit, so {min(keys)} means nothing. Remove it.")
        if (self.status_address is None) == bool(self.fault_mask or self.negative_mask):
            raise ValueError("status_address goes with fault_mask or negative_mask. Give both, or neither.")
        if len(self.span) > 125 or self.span[-1] > 0xFFFF:
            raise ValueError("one request cannot reach these registers. Check address and status_address.")
        return self

    @property
    def is_a_bit(self) -> bool:
        return self.function < 3

    @property
    def reply_bytes(self) -> int:
        return 1 if self.is_a_bit else 2 * len(self.span)

    @property
    def words(self) -> int:
        return int(self.type[1:]) // 16

    @property
    def span(self) -> range:
        """The value and its status are read at once, so that they are of the same moment."""
        status = self.address if self.status_address is None else self.status_address
        return range(min(self.address, status), max(self.address + self.words, status + 1))

    @property
    def source(self) -> str:
        return f"modbus.{self.unit_id} {self.function}:{self.address}"
