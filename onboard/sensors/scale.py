"""Weighing indicators: "ST,GS,+0412.50kg" and its kin, Mettler's "S S 412.50 kg" and Marel's "%w,24.65kg#"."""

import re

from onboard.sensors.lines import LineDecoder
from onboard.sensors.reading import GARBLED, NET, Decoded, Reading, garbled_from

SOURCE = "scale"
# There is no checksum, so only a whole line counts: its status at one end and its unit at the other.
# A line cut by opening the port fails that, so the first need not be dropped: it may be the only one for minutes.
# A number before a status is an RS-485 address.
_WEIGHT = re.compile(
    r"(?:\s*(?:(?:@?\d\d)?(?:ST|US)(?:,\s*(?:GS|(?P<net>NT)))?|S [SD]|(?P<marel>%[WP]))[,\s]*|(?P<bare>\s*))"
    r"(?P<sign>[+-]?)\s*(?P<digits>\d{1,9}(?:\.\d{0,6}|,\d{1,2}|(?P<unsure>,\d{3}))?)[,\s]*(?P<unit>KG|LB|T|G)"
    r"(?(marel)#)(?(bare)(?: +(?:G|GROSS|(?P<bare_net>N|NET)))?)\s*",
    re.ASCII,
)
_NO_WEIGHT = re.compile(r"(?:OL|UL)\b.*|S [-+I]")
_BEGINS_AS_A_WEIGHT = re.compile(r"(?:ST|US),\s*GS|S [SD]|%[WP]")
_NO_READING = Reading("mass_kg", None, SOURCE)
_KG = {"KG": 1.0, "LB": 0.45359237, "T": 1000.0, "G": 0.001}


class Scale(LineDecoder):
    _is_net = False  # by the last status. A weight with none may be what is left of such a line
    _may_be_cut = False  # the next line
    _last_was_bare = False

    def interrupt(self) -> None:
        super().interrupt()
        self._may_be_cut, self._last_was_bare = True, False

    def pause(self) -> None:
        self._may_be_cut &= bool(self._unfinished)

    def _is_whole(self, match: re.Match[str] | None) -> bool:
        """A weight with no status may be the end of another, which had a minus sign, NT or more digits.

        So it must not be the first thing heard. It must also begin with a sign or padding, or follow one of its kind.
        """
        is_bare = bool(match and match["bare"] is not None)
        begins_here = bool(match and (match["bare"] or match["sign"])) or self._last_was_bare
        is_whole = not is_bare or (begins_here and not self._may_be_cut)
        self._last_was_bare, self._may_be_cut = is_bare, False
        return is_whole

    def decode(self, line: str) -> Decoded:
        """A moving weight counts too: at sea a scale may never call one stable."""
        match, line = _WEIGHT.fullmatch(re.sub(r"\s+", " ", line.upper())), line.strip().upper()
        # 1,250 kg may be either of two weights.
        if self._is_whole(match) and match and not (match["unsure"] and match["unit"] != "T"):
            mass_kg = float(match["sign"] + match["digits"].replace(",", ".")) * _KG[match["unit"]]
            if match["bare"] is None:
                self._is_net = bool(match["net"])
            note = NET if self._is_net or match["bare_net"] else ""
            return Decoded((Reading("mass_kg", mass_kg, SOURCE, note=note),))
        if _NO_WEIGHT.fullmatch(line):
            return Decoded((_NO_READING,))
        return garbled_from([_NO_READING]) if _BEGINS_AS_A_WEIGHT.match(line) else GARBLED


class Sics(Scale):
    """Asks for each weight. SIR would stop at the scale's next power cut, and S waits for a calm that never comes."""

    prompt, prompt_every_s = b"SI\r\n", 0.2
