"""The files in force, as the logbook keeps them for a replay: the monitor file goes in without its secrets."""

import hashlib
import json
import os
import tomllib
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, Self

from onboard.files.sources import Files, noting_files
from onboard.files.text import decoded
from onboard.grounds.chart import Chart, read_chart
from onboard.installation.load import Installation, read_installation
from onboard.json_types.records import FilesRecord


@dataclass(frozen=True)
class KeptFiles:
    monitor: str  # which of them is the monitor file. That one is JSON
    contents: Files

    @classmethod
    def of(cls, installation: Installation) -> Self:
        monitor = os.path.abspath(installation.path)  # noqa: PTH100  # as they were noted, with links not followed
        document = tomllib.loads(decoded(installation.path, installation.files[monitor]).replace("\xa0", " "))
        document.pop("telemetry", None)
        if "broker" in document:
            document["broker"] = {"url": "mqtt://removed.invalid"}
        return cls(monitor, {**installation.files, monitor: json.dumps(document, sort_keys=True).encode()})

    @cached_property
    def hashes(self) -> dict[str, str]:
        return {name: hashlib.sha256(content).hexdigest() for name, content in self.contents.items()}

    @property
    def record(self) -> FilesRecord:
        folder = f"{Path(self.monitor).parent}/"
        whole = hashlib.sha256("".join(sorted(self.hashes.values())).encode()).hexdigest()
        each = {name.removeprefix(folder): digest for name, digest in self.hashes.items()}
        return {"kind": "files", "hash": whole, "sha256": each}

    def installation(self, vessel: Path | None = None) -> Installation:
        """As it was, or with another vessel file. It writes nothing but the user's own cache."""
        from onboard.vessel.hull_cache import user_cache_dir  # the daemon does without the readers
        from onboard.vessel.reader import read_vessel

        document = json.loads(self.contents[self.monitor]) | {"data_dir": str(user_cache_dir() / "replay")}
        with noting_files() as corrected:
            if vessel:
                read_vessel(vessel, Path(document["data_dir"]) / "cache")
                document["vessel"] = str(vessel.absolute())
        text = "\n".join(_pairs(document)).encode()
        return read_installation(Path(self.monitor), {**self.contents, **corrected, self.monitor: text})

    def chart(self) -> Chart:
        grounds = json.loads(self.contents[self.monitor]).get("grounds")
        with noting_files(self.contents):
            return read_chart(grounds and Path(self.monitor).parent / grounds)


def _pairs(table: dict[str, Any]) -> list[str]:
    return [f"{_toml(key)} = {_toml(value)}" for key, value in table.items()]


def _toml(value: object) -> str:
    """Exact, where the files written for people are rounded."""
    if isinstance(value, dict):
        return f"{{{', '.join(_pairs(value))}}}"
    return f"[{', '.join(map(_toml, value))}]" if isinstance(value, list) else json.dumps(value, ensure_ascii=False)
