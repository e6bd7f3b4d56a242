"""The code that pairs one device. It lives only in memory, for two minutes."""

import secrets
from collections import Counter

DIGITS, LASTS_S = 8, 120.0
GUESSES_AN_ADDRESS, GUESSES_IN_ALL = 5, 50


class TooManyGuessesError(Exception):
    pass


class Codes:
    """Wrong guesses are counted alike whether a code stands or not, so the answers do not tell when one does."""

    def __init__(self) -> None:
        self._code: str | None = None
        self._ends_s = 0.0
        self._wrong = Counter[str]()

    def offer(self, now_s: float) -> None:
        """In place of the last code. Only the wheelhouse can ask for one."""
        self._begin(f"{secrets.randbelow(10**DIGITS):0{DIGITS}}", now_s)

    def standing(self, now_s: float) -> tuple[str, float] | None:
        """The code, and the time that it has left."""
        stands = now_s < self._ends_s and self._wrong.total() < GUESSES_IN_ALL
        return (self._code, self._ends_s - now_s) if self._code and stands else None

    def redeem(self, guess: str, address: str, now_s: float) -> bool:
        if now_s >= self._ends_s:
            self._begin(None, now_s)
        if self._wrong[address] >= GUESSES_AN_ADDRESS or self._wrong.total() >= GUESSES_IN_ALL:
            raise TooManyGuessesError
        if self._code and secrets.compare_digest("".join(guess.split()).encode(errors="replace"), self._code.encode()):
            self._code = None
            return True
        self._wrong[address] += 1
        return False

    def _begin(self, code: str | None, now_s: float) -> None:
        self._code, self._ends_s = code, now_s + LASTS_S
        self._wrong.clear()
