"""The guest's files, as a folder in which commands run at this computer's speed, and as a disk to boot from."""

import shutil
from pathlib import Path

from bench.boot import libraries
from bench.boot.host import CHECKOUT, emptied, run, write
from sim.outfit import HOOK, Outfit, monitor_file

MONITOR = "/etc/adriza/monitor.toml"
OUTFIT = Outfit(("tanks.fuel_port", "tanks.fuel_starboard", HOOK), attitude_hz=5)
SOURCE = "/home/installer/adriza"
PARTS = "install.sh", "pyproject.toml", "constraints.txt", "README.md", "onboard", "sim", "config", "systemd"
_SETTINGS = {
    "etc/fstab": "/dev/vda / ext4 defaults,noatime 0 1\n",
    "etc/hostname": "boat\n",
    "etc/hosts": "127.0.0.1 localhost boat\n",
    "etc/pip.conf": "[global]\nno-index = true\nfind-links = /opt/wheels\n",
    "etc/sudoers.d/installer": "Defaults !fqdn, !use_pty\ninstaller ALL=NOPASSWD: ALL\n",
}


class Card:
    def __init__(self, root: Path, copy_of: Path) -> None:
        self.root = emptied(root)
        run("cp", "-a", "--reflink=auto", f"{copy_of}/.", root)
        write(root, _SETTINGS)
        shutil.copytree(Path(__file__).with_name("guest"), root / "opt/trial", dirs_exist_ok=True)
        self.run("id installer || useradd --create-home --shell /bin/bash installer")
        self.run("cp /opt/trial/trial.service /etc/systemd/system && systemctl add-wants multi-user.target trial")

    def run(self, script: str) -> str:
        """In namespaces of its own: it has no network, and no mount or process outlives it."""
        apart = "unshare", "--net", "--pid", "--fork", "--kill-child", f"--root={self.root}", "--mount-proc"
        return run(*apart, "bash", "-ec", script, env={"PATH": "/usr/local/bin:/usr/sbin:/usr/bin", "LANG": "C.UTF-8"})

    def take_source(self, source: Path = CHECKOUT) -> None:
        """As the installer's copy of the repository, with its wheels."""
        run("cp", "-r", *(source / part for part in PARTS), emptied(self.root / SOURCE.lstrip("/")))
        run("cp", "-r", f"{libraries.wheels(source)}/.", emptied(self.root / "opt/wheels"))

    def install(self) -> str:
        return self.run(f"cd {SOURCE}; runuser -u installer -- sudo ./install.sh")

    def write_her_files(self) -> None:
        """The example boat of the installer's copy, with her instruments on the second serial port."""
        monitor = monitor_file(Path("vessel.toml"), Path("/dev/ttyS1"), Path(), None, OUTFIT, hurry=None)
        write(self.root, {f"{SOURCE.lstrip('/')}/config/example/monitor.toml": monitor})
        self.run(f"runuser -u installer -- cp {SOURCE}/config/example/*.{{toml,csv}} /etc/adriza")

    def as_disk(self) -> Path:
        disk = self.root.with_suffix(".img")
        disk.unlink(missing_ok=True)
        run("mke2fs", "-q", "-t", "ext4", "-E", "lazy_itable_init=0", "-d", self.root, disk, "4G")
        return disk
