"""The keys of [hull] that say where her shape is, and how to take it."""

from onboard.files.documents import Table

SOURCES = ("mesh", "offsets")


class GeometrySpec(Table):
    mesh: str | None = None
    offsets: str | None = None
