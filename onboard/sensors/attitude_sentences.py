"""The makers' own NMEA 0183 sentences for roll, pitch, heading and heave, and what they say of their quality."""

from functools import lru_cache

from onboard.sensors.reading import GARBLED, HEAVE, Decoded, decimal, measured
from onboard.sensors.stamps import of_clock

_QUANTITIES = ("roll_deg", "pitch_deg", "heading_deg")
# By how a sentence begins, the places of these in the fields that follow. All give pitch as bow up.
_PLACES = {
    "PASHR,": (3, 4, 1),
    "PRDID,": (1, 0, 2),
    "PFEC,GPatt,": (2, 1, 0),
    "PSXN,23,": (0, 1, 2),
    "PSAT,HPR,": (3, 2, 1),
    "PMAROUT,ATT,": (0, 1),
}
_HPR_PLACES, _HPR_SOLVED = (3, 2, 1), ("1", "2", "4", "5")  # its other qualities are none, estimated or typed in
_HEAVES = {"PASHR": (5, 1), "PSXN": (3, -1)}  # its place, and its sign: a Seapath's is positive down
_FURUNO_HEAVE = "PFEC,GPhve,"
_SEAPATH_INVALID = "2"
_WORST_ACCURACIES_DEG = (2.0, 2.0, 15.0)  # our own judgement


class AttitudeSentences:
    def __init__(self) -> None:
        self._seapath_invalid: set[str] = set()
        self._imu_flag_lead = 0  # how many more times PASHR's flag has been set than not

    def decode(self, address: str, body: str) -> Decoded:
        if body.startswith(_FURUNO_HEAVE):
            heave, _, status = body.removeprefix(_FURUNO_HEAVE).partition(",")
            return measured({HEAVE: decimal(heave.strip()) if status == "A" else None}, address)
        if body.startswith("PSXN,20,"):
            ratings = dict(zip((HEAVE, "heading_deg", "roll_deg"), body.split(",")[3:], strict=False))
            if len(ratings) < 3:
                return GARBLED
            ratings["pitch_deg"] = ratings["roll_deg"]
            self._seapath_invalid = {quantity for quantity, rating in ratings.items() if rating == _SEAPATH_INVALID}
        if address[2:] == "HPR":
            fields = body.split(",")[1:]
            decoded = self._attitude(address, fields, _HPR_PLACES) if len(fields) > 4 else GARBLED
            is_unsolved = decoded.readings and fields[4] not in _HPR_SOLVED
            return measured(dict.fromkeys(_QUANTITIES), address) if is_unsolved else decoded
        for start, places in _PLACES.items():
            # Ashtech receivers send other things as PASHR, with a word where the time would be.
            if body.startswith(start) and not body[len(start) :][:1].isalpha():
                return self._attitude(address, list(map(str.strip, body.removeprefix(start).split(","))), places)
        return Decoded()

    def _attitude(self, address: str, fields: list[str], places: tuple[int, ...]) -> Decoded:
        if len(fields) <= max(places):
            return GARBLED
        values = {}
        for quantity, at in zip(_QUANTITIES, places, strict=False):
            values[quantity] = decimal(fields[at])
            if values[quantity] is None and fields[at]:
                return GARBLED
        at, sign = _HEAVES.get(address, (len(fields), 1))
        if at < len(fields) and fields[at]:
            values[HEAVE] = (heave_m := decimal(fields[at])) and sign * heave_m
        is_pashr = address == "PASHR"
        invalid = self._pashr_invalid(fields) if is_pashr else self._seapath_invalid if address == "PSXN" else ()
        values |= dict.fromkeys(values.keys() & invalid)
        return measured(values, address, of_clock(fields[0]) if is_pashr else None)

    def _pashr_invalid(self, fields: list[str]) -> tuple[str, ...]:
        """To most makers an IMU flag of 0 is bad, but a sound OxTS unit always sends it. So a flag that falls is bad.

        So are both flags at 0, unless the unit states no accuracy: then it only fills those fields with zeros.
        """
        states_accuracy, inaccurate = _accuracy(*fields[6:9])
        gnss_flag, imu_flag = [*fields[9:11], "", ""][:2]
        if imu_flag == "0" and (self._imu_flag_lead > 0 or (gnss_flag == "0" and states_accuracy)):
            return *_QUANTITIES, HEAVE
        self._imu_flag_lead += -1 if imu_flag == "0" else bool(imu_flag)
        return inaccurate


@lru_cache(64)  # they seldom change from line to line
def _accuracy(*fields: str) -> tuple[bool, tuple[str, ...]]:
    """Whether any is stated, and the quantities whose accuracy is too poor."""
    accuracies_deg = [decimal(field) or 0.0 for field in fields]
    rated = zip(_QUANTITIES, accuracies_deg, _WORST_ACCURACIES_DEG, strict=False)
    return any(accuracies_deg), tuple(
        quantity for quantity, accuracy_deg, worst_deg in rated if accuracy_deg > worst_deg
    )
