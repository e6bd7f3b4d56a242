"""Which parts of a logbook have come."""

from collections.abc import Iterable, Sequence

from onboard.telemetry.messages import Span

_MOST = 1000  # beyond this the oldest are forgotten, and so asked for again


def merged(spans: Iterable[Sequence[int]]) -> list[Span]:
    joined: list[Span] = []
    for after, through in sorted(map(tuple, spans)):
        if joined and after <= joined[-1][1]:
            joined[-1] = joined[-1][0], max(through, joined[-1][1])
        else:
            joined.append((after, through))
    return joined[-_MOST:]


def gaps(spans: Sequence[Sequence[int]], through: int) -> list[Span]:
    """What merged spans leave out, from the start of the logbook."""
    ends, starts = [0, *(span[1] for span in spans)], [*(span[0] for span in spans), through]
    return [(end, min(start, through)) for end, start in zip(ends, starts, strict=True) if end < min(start, through)]
