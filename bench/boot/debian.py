"""A small Debian system in a folder, from the package sources that this computer already uses."""

import hashlib
import platform
import tempfile
from pathlib import Path

from bench.boot.host import CACHE, TrialError, cached, run, write

# Raspberry Pi OS Lite has all of these, or its own kernel.
_PACKAGES = "systemd,systemd-sysv,udev,dbus,kbd,console-setup,procps,sudo,python3-venv,linux-image-amd64"
# They only make the build and the boot shorter.
_SHORTCUTS = {
    "etc/dpkg/dpkg.cfg.d/trial": "force-unsafe-io\n"
    + "".join(
        f"path-exclude=*/modules/*/kernel/{part}/*\n" for part in ("net", "sound", "drivers/net", "drivers/media")
    ),
    "etc/initramfs-tools/conf.d/trial": "MODULES=list\n",
    "usr/share/initramfs-tools/modules.d/trial": "virtio_pci\nvirtio_blk\next4\n",
}


def suite() -> str:
    return platform.freedesktop_os_release().get("VERSION_CODENAME", "")


def mirror() -> str:
    wanted = "Label: Debian", f"Codename: {suite()}", "Component: main"
    if not (found := run("apt-get", "indextargets", "--format", "$(REPO_URI)", *wanted).split()):
        raise TrialError("apt knows no Debian mirror. The trial needs Debian 12 or later, after apt-get update.")
    address = found[0]
    if address.startswith("mirror+file:"):  # as in Debian's cloud images
        lines = Path(address.removeprefix("mirror+file:").rstrip("/")).read_text().splitlines()
        return next(line.split()[0] for line in lines if line.strip() and not line.startswith("#"))
    return address


def base() -> Path:
    def build(root: Path) -> None:
        write(root, _SHORTCUTS)
        # In a mount namespace, so that nothing stays mounted if it is interrupted.
        run("unshare", "--mount", "debootstrap", "--variant=minbase", f"--include={_PACKAGES}", suite(), root, mirror())
        for package in root.glob("var/cache/apt/archives/*.deb"):
            package.unlink()

    return cached(f"debian-{suite()}-{hashlib.sha256(_PACKAGES.encode()).hexdigest()[:8]}", build)


def python_version() -> str:
    return (base() / "usr/bin/python3").readlink().name.removeprefix("python")


def python_for_aarch64() -> Path:
    """Only unpacked, so that nothing of it has to run here and the kernel needs no handler for its programs."""

    def build(root: Path) -> None:
        with tempfile.TemporaryDirectory(dir=CACHE) as fetched:
            options = "--arch=arm64", "--download-only", "--variant=minbase", "--include=python3"
            run("debootstrap", *options, suite(), fetched, mirror())
            for package in sorted(Path(fetched).glob("var/cache/apt/archives/*.deb")):
                run("dpkg-deb", "--extract", package, root)

    return cached(f"debian-{suite()}-arm64", build)
