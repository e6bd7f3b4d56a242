"""What the colours and keys mean."""

from rich.text import Text

from onboard.criteria.check import STATE_WORDS
from onboard.json_types.snapshot import Snapshot
from onboard.ui.layout import Lines, heading, wrap
from onboard.ui.theme import Theme
from onboard.words.phrases import Phrase

_STATES = {
    "safe": Phrase("She meets every limit here, with a tenth to spare."),
    "caution": Phrase("She is near a limit, or something needs checking."),
    "danger": Phrase("She fails a limit. Do what the advice says, now."),
    "unknown": Phrase("There is nothing sound to assess."),
}
_NOTES = (
    Phrase(
        "Keys: c catch, e stow, t tanks, l land, g ground, o sea, k it is catch, p gear's pull, f freeboard, "
        "u undo, d advice done, a acknowledge, s silence for 30 s, "
        "n night, v phones, m menu, 1 to 0, w and r pages, Ctrl-Q leave."
    ),
    Phrase("SC is the Galician criterion's score. The ground's CMO sets what she needs."),
    Phrase("GM is how stiffly she stands upright, and e70 the energy that it takes to capsize her."),
    Phrase(
        "The ISWI rates her in a whole year's waves, and is often above 1 for a sound small boat. A worse loading "
        "can lower it, so read the words beside it."
    ),
    Phrase("The Galician and Spanish texts are model-written, and no native speaker has reviewed them."),
)


def page(theme: Theme, snapshot: Snapshot, width: int, height: int) -> Lines:
    warning = theme.say(
        "Adriza supplements the approved stability book. It is not type-approved, and it knows only the weights "
        "that its sensors read, that you enter, or that her heel, trim and roll show."
    )
    texts = [Text(warning, theme.palette.strong)]
    for state, meaning in _STATES.items():
        texts.append(
            Text.assemble((f"{theme.text(STATE_WORDS[state]):12}", theme.palette.states[state]), theme.text(meaning))
        )
    texts += [Text(theme.text(note)) for note in _NOTES]
    return [heading(theme, theme.say("Help"), width), *(line for text in texts for line in wrap(text, width, indent=2))]
