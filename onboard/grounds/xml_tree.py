"""The XML of a KML, KMZ or GPX file, within limits on what it unfolds to."""

import io
import zipfile
import zlib
from pathlib import Path
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from onboard.files.errors import InputError
from onboard.files.text import MAX_TEXT_MB, decoded, read_bytes

_MAX_ELEMENTS, _MAX_DEPTH, _MAX_MEMBERS = 300_000, 50, 1_000
_FIX = "Save the grounds alone, with fewer points."


def read_xml(path: Path) -> Element:
    """Tags lose their namespace. Nothing that the file links to is fetched."""
    raw = read_bytes(path, MAX_TEXT_MB)
    text = decoded(path, _unpacked(path, raw) if raw.startswith(b"PK") else raw)
    if text.count("=") > 4 * _MAX_ELEMENTS:
        raise InputError(path, f"more than the limit of {4 * _MAX_ELEMENTS:,} XML attributes. {_FIX}")
    builder, parser = TreeBuilder(), expat.ParserCreate()
    count = depth = 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal count, depth
        count, depth = count + 1, depth + 1
        if count > _MAX_ELEMENTS or depth > _MAX_DEPTH:
            raise InputError(path, f"past the limit of {_MAX_ELEMENTS:,} XML elements, {_MAX_DEPTH} deep. {_FIX}")
        builder.start(tag.rpartition(":")[2], attributes)

    def end(tag: str) -> None:
        nonlocal depth
        depth -= 1
        builder.end(tag.rpartition(":")[2])

    def doctype(_name: str, _system: str | None, _public: str | None, has_definitions: bool) -> None:
        if has_definitions:
            raise InputError(path, "the limit is 0 XML entities or other definitions. Remove its <!DOCTYPE …>.")

    parser.StartElementHandler, parser.EndElementHandler, parser.StartDoctypeDeclHandler = start, end, doctype
    parser.CharacterDataHandler, parser.buffer_text = builder.data, True
    try:
        parser.Parse(text.lstrip(), True)
    except expat.ExpatError as error:
        raise InputError(path, f"not valid XML: {error}. Mend it there, or export it again.") from None
    return builder.close()


def _unpacked(path: Path, raw: bytes) -> bytes:
    if raw.count(b"PK\1\2") > _MAX_MEMBERS:
        raise InputError(path, f"more than the limit of {_MAX_MEMBERS:,} members in an archive. {_FIX}")
    try:
        with zipfile.ZipFile(io.BytesIO(raw)) as archive:
            members = [each for each in archive.infolist() if each.filename.lower().endswith(".kml")]
            members = [each for each in members if not each.filename.startswith("__MACOSX/")]
            if len(members) != 1:
                raise InputError(path, f"it holds {len(members)} KML files, not one. Save the grounds as one KML.")
            # zipfile puts no bound on what the other methods unpack to.
            if members[0].compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise NotImplementedError
            if members[0].file_size > MAX_TEXT_MB * 1e6:
                raise InputError(path, f"it unpacks to more than the limit of {MAX_TEXT_MB} MB. {_FIX}")
            with archive.open(members[0]) as member:
                return member.read(members[0].file_size + 1)
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError, OverflowError, OSError):
        raise InputError(path, "this KMZ cannot be unpacked. Save the grounds as KML.") from None
