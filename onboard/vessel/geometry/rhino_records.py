"""Checks the records of a 3dm file that bear on her shape.

Its library passes over a record that it cannot read, and takes figures whose checksum is wrong, without a word.

A file is a row of chunks, each with a code, a length and a body. A body may hold more chunks. The checksum that ends
a body covers its own bytes, and not those of the chunks within it.
"""

import re
import struct
import zlib
from collections.abc import Iterator
from typing import NamedTuple

SHAPE_TYPES = (0x8, 0x10, 0x20, 0x1000, 0x40000, 0x40000000)  # surface, brep, mesh, block, SubD and extrusion
_NO_BODY = 0x80000000  # a flag in a code
_LAYERS, _OBJECTS, _BLOCKS, _END_OF_TABLE = 0x10000011, 0x10000013, 0x10000021, 0xFFFFFFFF
_RECORDS = {_LAYERS: 0x20008050, _OBJECTS: 0x20008070, _BLOCKS: 0x20008076}
_OBJECT_TYPE, _ATTRIBUTES, _END_OF_OBJECT, _END_OF_FILE = 0x82000071, 0x02008072, 0x8200007F, 0x7FFF
_CLASS, _CLASS_NAME, _CLASS_DATA = 0x27FFA, 0x2FFFB, 0x2FFFC
# Any code with a checksum; a class; or the end of a dictionary.
_INNER_CODE = re.compile(rb".[\x80\x81]\x00[\x40\x20\x02]|\xfa\x7f\x02\x00|\x13\x00\x00\xc0\x00{4}", re.DOTALL)
_START_BYTES, _SUM_BYTES = 32, 4


class Counts(NamedTuple):
    layers: int
    shapes: int
    blocks: int


class _Chunk(NamedTuple):
    code: int
    value: int  # its length, if it has a body
    start: int  # of its body
    end: int


def count_sound_records(raw: bytes) -> Counts:
    """Raises ValueError if one is damaged."""
    file = _File(raw)
    tables = {}
    for chunk in file.chunks(_START_BYTES, len(raw)):
        if chunk.code in _RECORDS:
            tables[chunk.code] = file.count(chunk)
        elif chunk.code == _END_OF_FILE and {_LAYERS, _OBJECTS} <= tables.keys():
            return Counts(tables[_LAYERS], tables[_OBJECTS], tables.get(_BLOCKS, 0))
    raise ValueError("a table or the end of the file is missing")


class _File:
    def __init__(self, raw: bytes) -> None:
        self._raw = memoryview(raw)
        self._head = struct.Struct("<Iq" if int(raw[24:_START_BYTES]) >= 50 else "<Ii")  # by its version

    def chunks(self, at: int, end: int) -> Iterator[_Chunk]:
        while at < end:
            if not (chunk := self._chunk(at, end)):
                raise ValueError("a chunk runs past its end")
            yield chunk
            at = chunk.end

    def count(self, table: _Chunk) -> int:
        *records, last = self.chunks(table.start, table.end)
        if last.code != _END_OF_TABLE or any(record.code != _RECORDS[table.code] for record in records):
            raise ValueError("a table holds something else")
        count = 0
        for record in records:
            parts = list(self.chunks(record.start, record.end - _SUM_BYTES))
            if table.code == _OBJECTS:
                kind, *parts, end = parts
                codes = [kind.code, *(part.code for part in parts[:2]), end.code]
                if kind.code == _OBJECT_TYPE and kind.value not in SHAPE_TYPES:
                    continue
                if codes != [_OBJECT_TYPE, _CLASS, _ATTRIBUTES, _END_OF_OBJECT]:
                    raise ValueError("an object lacks a part")
            if not all(self._is_sound(part) for part in parts if part.code in (_CLASS, _ATTRIBUTES)):
                raise ValueError("a checksum is wrong")
            count += 1
        return count

    def _chunk(self, at: int, end: int) -> _Chunk | None:
        if (start := at + self._head.size) > end:
            return None
        code, value = self._head.unpack_from(self._raw, at)
        length = 0 if code & _NO_BODY else value
        return _Chunk(code, value, start, start + length) if 0 <= length <= end - start else None

    def _is_sound(self, chunk: _Chunk) -> bool:
        """What plug-ins add to a class is not checked."""
        if chunk.code & _NO_BODY:
            return True
        if chunk.code == _CLASS:
            name = self._chunk(chunk.start, chunk.end)
            if not (name and name.code == _CLASS_NAME and self._is_sound(name)):
                return False
            if not any(self._raw[name.start : name.end - _SUM_BYTES]):  # it stands for no object
                return True
            data = self._chunk(name.end, chunk.end)
            return bool(data and data.code == _CLASS_DATA and self._is_sound(data))
        if (end := chunk.end - _SUM_BYTES) < chunk.start:
            return False
        # Only each class knows where its inner chunks lie, so they are sought. What merely looks like one is not sound.
        checksum, summed_to, at = 0, chunk.start, chunk.start
        while found := _INNER_CODE.search(self._raw, at, end):
            at = found.start() + 1
            if (inner := self._chunk(found.start(), end)) and self._is_sound(inner):
                checksum = zlib.crc32(self._raw[summed_to : found.start()], checksum)
                summed_to = at = inner.end
        return zlib.crc32(self._raw[summed_to:end], checksum) == int.from_bytes(self._raw[end : chunk.end], "little")
