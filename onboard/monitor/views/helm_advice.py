"""The change of speed or heading that takes her out of a hazard in the sea, in the skipper's words."""

from onboard.monitor.watches.sea import SeaWatch
from onboard.sea.polar import HAZARDS
from onboard.words.phrases import Figure, Phrase, Translatable


def helm_advice(watch: SeaWatch) -> Translatable | None:
    """None where her place among the hazards is not known."""
    if not watch.dangers or watch.speed_kn is None or watch.off_bow_deg is None:
        return None
    if (change := watch.way_out) is None:
        return Phrase("No speed or heading clears it. Head slowly into the sea, or make for shelter.")
    deeds: list[Translatable] = []
    if change.speed_kn is None and not change.turn_deg:  # a new picture has just come
        return None
    if change.speed_kn is not None:
        speed, slower = Figure(change.speed_kn, "kn", 0), change.speed_kn < watch.speed_kn
        deeds.append(Phrase("slow to {speed}", speed=speed) if slower else Phrase("speed up to {speed}", speed=speed))
    if change.turn_deg:
        angle, to_starboard = Figure(abs(change.turn_deg), "°", 0), (change.turn_deg < 0) == (watch.off_bow_deg >= 0)
        deeds.append(
            Phrase("turn {angle} to starboard", angle=angle)
            if to_starboard
            else Phrase("turn {angle} to port", angle=angle)
        )
    deed = Phrase("{first}, then {second}", first=deeds[0], second=deeds[1]) if deeds[1:] else deeds[0]
    if watch.is_lifting:
        deed = Phrase("{first}, then {second}", first=Phrase("get the gear in"), second=Phrase("head into the sea"))
    return Phrase("{hazard} risk: {deed}", hazard=HAZARDS[watch.dangers[0]], deed=deed)
