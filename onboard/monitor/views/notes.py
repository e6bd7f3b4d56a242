"""What is said beside her state: what it assumes, what is not watched, and the way back to green."""

from collections.abc import Iterator

from onboard.criteria.check import State
from onboard.monitor.core import Monitor
from onboard.monitor.inputs.readings import Health
from onboard.monitor.views.sea import sea_notes
from onboard.monitor.watches.sea_sources import Source
from onboard.unrecorded.causes import Kind, causes_of
from onboard.unrecorded.in_words import as_catch, assumed_in_words
from onboard.words.phrases import Figure, Phrase, Translatable, few, listed

_WATCHED_BY = {"roll": Phrase("heel"), "pitch": Phrase("trim")}


def notes(monitor: Monitor) -> Iterator[tuple[str, Translatable]]:
    """Each with its key, and what matters most first."""
    berth, trim = monitor.berth, monitor.unrecorded_watch.trim
    if berth.is_aground:
        yield "aground", Phrase("She is taken to be aground, so her heel is not judged.")
    if off := [monitor.installation.feeds[key] for key in sorted(berth.switched_off - monitor.loading.doubtful)]:
        names = list(dict.fromkeys(feed.name for feed in off if feed.is_needed))
        yield from [("switched_off", Phrase("In port, with {names} switched off.", names=few(names)))] * bool(names)
    if not monitor.found.is_empty:
        yield from _of_what_was_found(monitor)
    yield from sea_notes(monitor)
    unwatched: list[Translatable] = [
        name for key, name in _WATCHED_BY.items() if monitor.instruments.channels[key].health is not Health.OK
    ]
    sea = monitor.sea_watch.sources.report
    unwatched += [Phrase("the sea")] * (sea is None or (sea.is_doubtful and sea.source is Source.MEASURED))
    water = [f"loads.{key}" for key, load in monitor.installation.vessel.loads.items() if load.use == "water"]
    if not monitor.flood_watch.is_watched and all(monitor.instruments.value(key) is None for key in water):
        unwatched.append(Phrase("the bilges"))
    else:
        bilges = (feed for feed in monitor.loading.feeds.values() if feed.kind == "bilge")
        unwatched += [feed.name for feed in bilges if monitor.instruments.value(feed.key) is None]
    if unwatched:
        yield "not_watched", Phrase("Not watched: {names}.", names=listed(unwatched))
    if monitor.instruments.value("pitch") is not None and not trim.is_checked:
        yield "trim_unchecked", Phrase("Her trim is measured from how she first lay, which is unchecked.")


def _of_what_was_found(monitor: Monitor) -> Iterator[tuple[str, Translatable]]:
    found, watch, vessel = monitor.found, monitor.unrecorded_watch, monitor.installation.vessel
    evidence, by_roll = found.evidence, found.evidence.gm_lowered_m
    blocks = [cause for cause in causes_of(vessel).listed if cause.kind is Kind.BLOCK]
    if not evidence.blocks_count and any(
        block.load not in evidence.weighed and block.side * evidence.heel_deg >= 0 for block in blocks
    ):
        said = Phrase("As you said, the pull is taken as low, not from a block.")
        towing = Phrase("She is towing, so the pull is taken as low, not from a block.")
        yield from [("pull_assumed", said if watch.pull_at else towing)] * bool(found.worst.shares)
    lost = Phrase("Her roll has taken {lost} off GM.", lost=Figure(by_roll, "m")) if by_roll else ""
    yield "unrecorded", (assumed_in_words(found, vessel), lost)
    if monitor.state is State.SAFE or not monitor.as_entered or monitor.as_entered.state is not State.SAFE:
        return
    if any(share.cause.kind is Kind.BLOCK for share in found.worst.shares):
        yield "way_back", Phrase("Green again once it is lowered. If the pull is low, press p.")
    elif found.trim_left_deg and as_catch(found, vessel):
        yield "way_back", Phrase("Green again once it is pumped out. If it is catch, press k.")
    elif by_roll or found.trim_left_deg:
        yield "way_back", Phrase("Green again once it is gone or entered. Or, in port, press d and roll her.")
    else:
        yield "way_back", Phrase("Green again once she lies upright, or the weight is entered.")
