"""Pots and nets, as the skipper counts them."""

from onboard.words.phrases import Counted, Phrase


def counted(unit: str, count: int) -> Phrase:
    match unit:
        case "string":
            return Counted("{count} string", "{count} strings", count)
        case "net":
            return Counted("{count} net", "{count} nets", count)
    return Counted("{count} pot", "{count} pots", count)
