"""What stands beside the ISWI. Nothing here says that she is better: a worse loading can lower the index."""

from onboard.criteria.check import CAUTION_MARGIN
from onboard.criteria.waves.index import PLAIN_WORDS, Iswi
from onboard.json_types.snapshot import IswiWords
from onboard.monitor.watches.iswi import IswiWatch
from onboard.words.phrases import Phrase
from onboard.words.translator import Translator


def iswi_words(watch: IswiWatch, translator: Translator) -> IswiWords | None:
    if (now := watch.result.iswi if watch.result else None) is None:
        return None
    heaviest, before = translator.text(PLAIN_WORDS[now.heaviest]), watch.at_departure
    if before is None or before.climate != now.climate:
        return {"heaviest": heaviest, "change": None, "has_worsened": False}
    worse = _what_is_worse(now, before)
    no_worse = Phrase("No worse since she left") if watch.is_current else None  # it may be of an earlier loading
    change = translator.text(said) if (said := worse or no_worse) else None
    return {"heaviest": heaviest, "change": change, "has_worsened": worse is not None}


def _what_is_worse(now: Iswi, before: Iswi) -> Phrase | None:
    modes = now.worse_than(before)
    if now.heaviest in modes:
        return Phrase("Worse since she left")
    if modes:
        return Phrase("Now worse: {danger}", danger=PLAIN_WORDS[modes[0]])
    return Phrase("Less stable since she left") if now.calm_margin < before.calm_margin - CAUTION_MARGIN else None
