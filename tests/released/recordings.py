"""Roll for the kept voyage and for `adriza roll`. It is plain arithmetic, so every release gets the same."""

import math
import random


def rolling_deg(period_s, step_s):
    """A lightly damped boat in a sea of white noise."""
    draw, keeps, angle = random.Random(1), math.exp(-0.04 * 2 * math.pi * step_s / period_s), 2 * math.pi / period_s
    last = before = 0.0
    while True:
        push = 0.45 * step_s**1.5 * draw.gauss(0, 1)
        last, before = 2 * keeps * math.cos(angle * step_s) * last - keeps**2 * before + push, last
        yield last


def dying_away_deg(period_s, step_s):
    """A harbour test: she is rolled to 6° in half a minute, and then left alone."""
    for step in range(round(120 / step_s)):
        time_s = step * step_s
        yield 6 * min(time_s / 30, math.exp(-0.05 * (time_s - 30))) * math.sin(2 * math.pi * time_s / period_s)


def write_recording(path, roll_deg, step_s):
    lines = (
        f"2026-03-14T06:{n * step_s // 60:02.0f}:{n * step_s % 60:06.3f}Z $IIXDR,A,{each:.2f},D,ROLL\n"
        for n, each in enumerate(roll_deg)
    )
    path.write_text("".join(lines))
    return path
