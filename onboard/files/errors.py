"""The one error that bad input raises."""

from pathlib import Path


class InputError(Exception):
    """Names the file or option, then for each problem its place, what is wrong and the mend."""

    def __init__(self, source: Path | str, *problems: str) -> None:
        super().__init__(source, *problems)
        self.source = source
        self.problems = problems

    def __str__(self) -> str:
        if len(self.problems) == 1:
            return f"{self.source}: {self.problems[0]}"
        return "\n  ".join([f"{self.source}: {len(self.problems)} problems", *self.problems])
