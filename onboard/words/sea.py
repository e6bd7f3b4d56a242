"""Who tells of the sea, by the `source` of the snapshot's `sea`."""

from onboard.words.phrases import Phrase

SEA_SOURCES = {
    "measured": Phrase("measured"),
    "skipper": Phrase("entered"),
    "broker": Phrase("buoy or forecast"),
    "wind": Phrase("from the wind"),
}
