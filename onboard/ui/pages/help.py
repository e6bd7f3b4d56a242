"""What the colours and keys mean."""

from rich.text import Text

from onboard.criteria.check import STATE_WORDS
from onboard.ui.layout import Lines, heading, wrap
from onboard.ui.look import Json, Look
from onboard.words.phrases import Words

_STATES = {
    "safe": Words("She meets every limit here, with a tenth to spare."),
    "caution": Words("She is near a limit, or something needs checking."),
    "danger": Words("She fails a limit. Do what the advice says, now."),
    "unknown": Words("There is nothing sound to assess."),
}
_NOTES = (
    Words(
        "Keys: c catch, e stow, t tanks, l land, g ground, o sea, u undo, d advice done, a acknowledge, s "
        "silence for 30 s, "
        "n night, m menu, 1 to 0, w and r pages, Ctrl-Q leave."
    ),
    Words("SC is the Galician criterion's score. The ground's CMO sets what she needs."),
    Words("GM is how stiffly she stands upright, and e70 the energy that it takes to capsize her."),
    Words(
        "The ISWI rates her in the waves of a whole year: lower is better. It is often above 1 for a sound small boat, "
        "so only a change in it is warned of."
    ),
    Words("The Galician and Spanish texts are model-written, and no native speaker has reviewed them."),
)


def page(look: Look, snapshot: Json, width: int, height: int) -> Lines:
    warning = look.say(
        "Adriza supplements the approved stability book. It is not type-approved, and it knows only the weights "
        "that its sensors read or that you enter."
    )
    texts = [Text(warning, look.palette.strong)]
    for state, meaning in _STATES.items():
        texts.append(
            Text.assemble((f"{look.text(STATE_WORDS[state]):12}", look.palette.states[state]), look.text(meaning))
        )
    texts += [Text(look.text(note)) for note in _NOTES]
    return [heading(look, look.say("Help"), width), *(line for text in texts for line in wrap(text, width, indent=2))]
