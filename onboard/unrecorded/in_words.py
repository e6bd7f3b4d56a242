"""What is assumed to be aboard, in the skipper's words."""

from onboard.unrecorded.causes import Kind, causes_of
from onboard.unrecorded.explain import Finding, Share
from onboard.vessel.model import Vessel
from onboard.words.phrases import Figure, Phrase, Translatable

PULL_PLACES = {
    "rail": Phrase("Low: rail, hauler or stern"),
    "block": Phrase("High: from a block"),
    None: Phrase("Go by her speed"),
}


def as_catch(finding: Finding, vessel: Vessel) -> Share | None:
    """The catch that would account for it, on a deck if that can be."""
    shares = [share for each in finding.explanations for share in each.shares if share.cause.kind is Kind.CATCH]
    loads = [(share, vessel.loads[share.cause.load or ""]) for share in shares]
    ranked = sorted(loads, key=lambda pair: (not pair[1].is_catch, pair[1].kind != "deck", pair[0].weight.mass_t))
    return ranked[0][0] if ranked else None


def assumed_in_words(finding: Finding, vessel: Vessel) -> Translatable:
    """Of her heel and trim. Nothing, where only her roll shows it."""
    said: list[Translatable] = []
    for share in finding.worst.shares:
        cause, mass = share.cause, _about(share)
        if cause.kind is Kind.BLOCK:
            name = vessel.loads[cause.load or ""].name
            said.append(Phrase("About {mass} may hang from {name}, which no sensor weighs.", mass=mass, name=name))
        elif cause.bilge:
            name = vessel.bilges[cause.bilge].name
            said.append(Phrase("About {mass} more water may be in {name}.", mass=mass, name=name))
        elif cause is causes_of(vessel).deck_water:
            said.append(Phrase("She has fallen from one side to the other: about {mass} of water on deck?", mass=mass))
        elif cause.side > 0:
            said.append(Phrase("About {mass} more to starboard than entered: gear pulling, or weight?", mass=mass))
        elif cause.side < 0:
            said.append(Phrase("About {mass} more to port than entered: gear pulling, or weight?", mass=mass))
        elif finding.trim_left_deg and share is finding.worst.shares[-1]:
            said.append(_of_trim(finding, share, vessel))
        else:
            said.append(Phrase("About {mass} at her stern is taken as her tow.", mass=mass))
    return tuple(said) or ""


def what_to_do(finding: Finding) -> Phrase | None:
    """It begins with what is quickest to rule out. None, where only her roll shows it."""
    evidence, shares = finding.evidence, finding.worst.shares
    if not shares:
        return None
    if evidence.lolls:
        return Phrase("Clear the freeing ports, and pump. Move no weight across her.")
    if evidence.wet:
        return Phrase("Pump, and find the leak. If the water gains, call for help.")
    if finding.trim_left_deg and not evidence.heel_deg:
        if any(share.cause.kind is Kind.BLOCK for each in finding.explanations for share in each.shares):
            return Phrase("Lower any lift. Look for water below, and pump. If it is catch, enter it.")
        return Phrase("Look for water below, and pump. If it is catch, enter it.")
    if evidence.gm_lowered_m or finding.trim_left_deg or not evidence.may_have_gear_out:
        return Phrase("Look for water, ice or a load that has shifted. Slacken any gear.")
    if shares[0].cause.kind is Kind.BLOCK:
        return Phrase("Lower any load on the block. If the pull is low, press p.")
    return Phrase("Slacken the gear. Look for water, and clear the freeing ports.")


def _of_trim(finding: Finding, worst: Share, vessel: Vessel) -> Phrase:
    if finding.trim_left_deg < 0:
        return Phrase("About {mass} more forward than entered: water?", mass=_about(worst))
    if as_catch(finding, vessel):
        return Phrase("About {mass} more aft than entered: water, or catch on deck?", mass=_about(worst))
    return Phrase("About {mass} more aft than entered: water?", mass=_about(worst))


def _about(share: Share) -> Figure:
    mass_t = share.weight.mass_t
    return Figure(max(mass_t, 0.1), "t", int(mass_t < 3))
