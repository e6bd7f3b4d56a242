import errno
import os
import stat

import pytest

from onboard.files.replacing import replace_file


@pytest.fixture
def old(tmp_path):
    (path := tmp_path / "monitor[1].toml").write_bytes(b"old")
    path.chmod(0o664)
    return path


def test_a_file_keeps_its_permissions_its_owner_and_its_link(old):
    if os.geteuid() == 0:
        os.chown(old, 1234, 5678)
    before = old.stat()
    (link := old.with_name("link")).symlink_to(old)
    replace_file(link, b"new")
    after = old.stat()
    assert link.is_symlink()
    assert old.read_bytes() == b"new"
    assert (after.st_mode, after.st_uid, after.st_gid) == (before.st_mode, before.st_uid, before.st_gid)


def test_a_private_file_is_for_its_user_alone_whatever_was_there(old):
    replace_file(old, b"password", private=True)
    assert stat.S_IMODE(old.stat().st_mode) == 0o600


def test_the_content_is_on_disk_before_the_name_and_then_the_name_is(old, monkeypatch):
    synced = []
    monkeypatch.setattr(os, "fsync", lambda descriptor: synced.append((os.fstat(descriptor), old.read_bytes())))
    replace_file(old, b"newer")
    (draft, named_first), (folder, named_then) = synced
    assert (draft.st_size, named_first) == (5, b"old")
    assert (folder.st_ino, named_then) == (old.parent.stat().st_ino, b"newer")


def test_a_full_disk_leaves_the_old_file_and_no_draft(old, monkeypatch):
    def refuse(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", refuse)
    with pytest.raises(OSError, match="No space"):
        replace_file(old, b"new")
    assert [path.read_bytes() for path in old.parent.iterdir()] == [b"old"]


def test_a_draft_that_a_power_cut_left_is_removed_but_not_a_users_own_copy(old):
    old.with_name(f".{old.name}.0badcafe.draft").touch()
    (copy := old.with_name(f"{old.name}.new")).touch()
    replace_file(old, b"new")
    assert set(old.parent.iterdir()) == {old, copy}
