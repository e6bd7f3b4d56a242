"""A private copy of the files that were last in force, so that bad ones cannot keep her from starting."""

import contextlib
import io
import os
import zipfile
from pathlib import Path

from onboard.daemon.address import is_served
from onboard.daemon.data_folder import data_dirs, leave_signpost
from onboard.files.documents import read_toml
from onboard.files.errors import InputError
from onboard.files.replacing import replace_file
from onboard.files.sources import Files, noting_files
from onboard.installation.load import Installation, read_installation
from onboard.installation.settings import MonitorFile
from onboard.words.translator import Language

FILE_NAME = "last-good-files.zip"


def keep(monitor: Path, data_dir: Path, files: Files) -> None:
    """In one step, so that a power cut leaves the old copy or the new. Raises OSError."""
    leave_signpost(monitor, data_dir)
    if _read(monitor, data_dir) == files:
        return
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, content in files.items():
            archive.writestr(zipfile.ZipInfo(os.fsencode(name).decode("latin-1")), content)
    replace_file(data_dir / FILE_NAME, packed.getvalue(), private=True)  # for the passwords


def recall(monitor: Path) -> Files | None:
    return next(filter(None, (_read(monitor, folder) for folder in data_dirs(monitor))), None)


def in_place_of(monitor: Path, refusal: InputError) -> Installation:
    """Raises the refusal if there are none."""
    if kept := recall(monitor):
        with contextlib.suppress(InputError):  # a later release may ask more of them
            return read_installation(monitor, kept)
    raise refusal


def find_daemon(monitor: Path) -> tuple[Path, Language]:
    """Its data folder and language, even if the monitor file has been broken since it started."""
    hers = (folder for folder in data_dirs(monitor) if _is_hers(monitor, folder))
    try:
        settings = read_toml(monitor, MonitorFile)
    except InputError:
        if (folder := next(hers, None)) is None:
            raise
        with contextlib.suppress(InputError), noting_files(_read(monitor, folder)):
            return folder, read_toml(monitor, MonitorFile).language
        return folder, "en"  # only the daemon's user can read the copy
    stated = monitor.parent / settings.data_dir
    return stated if is_served(stated) else next(filter(is_served, hers), stated), settings.language


def _is_hers(monitor: Path, data_dir: Path) -> bool:
    """By the copy, if there is one that can be read: a mistyped name must not show some other boat."""
    if os.access(data_dir / FILE_NAME, os.R_OK):
        return _read(monitor, data_dir) is not None
    return os.access(monitor, os.F_OK) and is_served(data_dir)


def _read(monitor: Path, data_dir: Path) -> Files | None:
    # A damaged archive fails its checksum, or raises almost anything on the way there.
    with contextlib.suppress(Exception), zipfile.ZipFile(data_dir / FILE_NAME) as archive:
        files = {os.fsdecode(name.encode("latin-1")): archive.read(name) for name in archive.namelist()}
        return files if os.path.abspath(monitor) in files else None  # noqa: PTH100  # as `fetch` names them
    return None
