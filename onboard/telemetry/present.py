"""The monitor's present state, in as few bytes as the shore needs."""

import math
from datetime import UTC, datetime

from onboard.monitor.core import Monitor
from onboard.monitor.views.screen import stands_open
from onboard.monitor.views.snapshot import alert_json
from onboard.monitor.views.water import floods_json
from onboard.telemetry.messages import Json
from onboard.words.translator import Translator

_LONGEST_DETAIL = 300  # a list of a file's problems would be paid for with every state


def present(monitor: Monitor, translator: Translator) -> Json:
    now, alerts = monitor.assessment, (alert_json(alert, translator) for alert in monitor.alerts.shown)
    latitude_deg, longitude_deg = monitor.instruments.position_deg or (None, None)
    seldom = {"floods": floods_json(monitor, translator), "open": stands_open(monitor, translator)}
    return {
        "time": datetime.now(UTC).strftime("%Y-%m-%dT%H:%M:%SZ"),
        "name": monitor.installation.vessel.spec.name,
        "state": monitor.state,
        "alerts": [alert | {"detail": alert["detail"][:_LONGEST_DETAIL]} for alert in alerts],
        "gm_m": _rounded(now.stability.calm.gm_m if now and now.stability else None, 3),
        "heel_deg": _rounded(monitor.heel_watch.heel_deg, 1),
        "displacement_t": _rounded(now.mass.displacement_t if now else None, 1),
        "latitude_deg": _rounded(latitude_deg, 5),
        "longitude_deg": _rounded(longitude_deg, 5),
        **{key: each for key, each in seldom.items() if each},
    }


def _rounded(value: float | None, decimals: int) -> float | None:
    return round(float(value), decimals) if value is not None and math.isfinite(value) else None
