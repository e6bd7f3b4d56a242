"""A number with its unit, to as many decimals as that unit deserves."""

NO_VALUE = "--"
_DECIMALS = {"m·rad": 3, "°": 1, "%": 0, "s": 1, "kn": 1, "m/s": 1}


def figure(value: float | None, unit: str = "", decimals: int | None = None) -> str:
    if value is None:
        return NO_VALUE
    number = f"{value:z.{_DECIMALS.get(unit, 2) if decimals is None else decimals}f}"
    return number + unit if unit in ("", "°") else f"{number} {unit}"
