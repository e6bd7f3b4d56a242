"""The [logbook] table of a monitor file."""

from typing import Annotated

from pydantic import Field

from onboard.files.documents import Number, Table


class Logbook(Table):
    max_mb: Annotated[Number, Field(ge=1, le=1_000_000)] = 1000.0
