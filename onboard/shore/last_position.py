"""Where she last was, for a call about a boat whose state has no position: her receiver may fail with her."""

import json

from onboard.shore.database import Database
from onboard.telemetry.messages import Json
from onboard.telemetry.privacy import Privacy

_LOOK_BACK = 1000  # records
_COARSE = Privacy("coarse", exact_in_danger=False)


def last_position(db: Database, vessel: str, state: Json) -> Json:
    """From her records, with its time, and never more exact than she now allows. Empty if there is none to add."""
    if state.get("latitude_deg") is not None or state.get("position") not in ("exact", "coarse"):
        return {}
    query = "SELECT time, kind, body FROM records WHERE vessel = ? AND logbook = ? ORDER BY seq DESC LIMIT ?"
    for row in db.query(query, vessel, state.get("logbook") or "", _LOOK_BACK):
        fields = json.loads(row["body"]) if row["kind"] == "condition" else {}
        place = {key: fields.get(key) for key in ("latitude_deg", "longitude_deg")}
        if all(isinstance(each, int | float) and abs(each) <= 180 for each in place.values()):
            cell = _COARSE.applied(place)  # a record does not say how exact it is, but a coarse one is a cell's centre
            is_exact = state["position"] == "exact" and cell != place
            return (place if is_exact else cell) | {"position": "exact" if is_exact else "coarse", "time": row["time"]}
    return {}
