"""Writes a file in one step, so that a power cut leaves the whole of the old file or the whole of the new."""

import contextlib
import errno
import glob
import os
import stat
from pathlib import Path


def replace_file(path: Path, content: bytes, private: bool = False) -> None:
    """It is on disk when this returns. Raises OSError.

    A private file is for this user alone. Any other keeps the old file's permissions and owner, and a link to it holds.
    """
    path = path if private else path.resolve()
    old = path.stat() if not private and path.exists() else None
    for left in path.parent.glob(f".{glob.escape(path.name)}.*.draft"):  # by a power cut
        left.unlink(missing_ok=True)
    draft = path.with_name(f".{path.name}.{os.urandom(4).hex()}.draft")
    first_mode = 0o600 if private or old else 0o666  # it may hold a password
    try:
        with open(draft, "xb", opener=lambda name, flags: os.open(name, flags, first_mode)) as file:
            if old:
                _copy_permissions(old, file.fileno())
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
    sync_folder(path.parent)


def sync_folder(folder: Path) -> None:
    """Makes a new name or a removal survive a power cut. Raises OSError."""
    descriptor = os.open(folder, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    except OSError as error:
        if error.errno != errno.EINVAL:  # as from a shared folder that has no such step
            raise
    finally:
        os.close(descriptor)


def _copy_permissions(old: os.stat_result, descriptor: int) -> None:
    """The daemon's user must still be able to read what another user has changed, under sudo or not."""
    with contextlib.suppress(PermissionError):
        os.fchown(descriptor, -1, old.st_gid)
        os.fchown(descriptor, old.st_uid, -1)  # only root may
    os.fchmod(descriptor, stat.S_IMODE(old.st_mode))
