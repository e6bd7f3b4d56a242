"""The page's own labels, which the browser fetches in all three languages. They tell nothing of her."""

from onboard.criteria.check import STATE_WORDS
from onboard.words.boxes import boxes
from onboard.words.phrases import Phrase
from onboard.words.translator import LANGUAGES, Translator

_LABELS = {
    **STATE_WORDS,
    "no_data": Phrase("NO DATA"),
    "no_answer": Phrase("The monitor is not answering, so nothing is known of her stability."),
    "no_link": Phrase("This phone cannot reach the monitor, so nothing is known of her stability. Check the Wi-Fi."),
    "trying": Phrase("Trying again..."),
    "no_alerts": Phrase("No alerts."),
    "add": Phrase("Catch"),
    "stow": Phrase("Stow"),
    "undo": Phrase("Undo"),
    "silence": Phrase("Silence"),
    "night": Phrase("Night"),
    "day": Phrase("Day"),
    "ok": Phrase("OK"),
    "yes": Phrase("Yes"),
    "no": Phrase("No"),
    "cancel": Phrase("Cancel"),
    "done": Phrase("Done."),
    "entered": Phrase("Entered: {entry}", entry="{entry}"),
    "query": Phrase("{doubt} Enter it all the same?", doubt="{doubt}"),
    "sending": Phrase("Sending..."),
    "not_saved": Phrase("Taken, but not saved in the logbook."),
    "unconfirmed": Phrase("NOT confirmed: check the last entry before you repeat it."),
    "unfinished": Phrase("NOT entered: it was left unfinished."),
    "not_silenced": Phrase("The alarm was NOT silenced."),
    "nothing_to_undo": Phrase("This phone can undo only its own entry, and only while that is the last one."),
    "too_many_commands": Phrase("NOT entered: this phone has sent too much. Wait a minute."),
    "sound_is_off": Phrase("The sound is OFF. Tap here to turn it on."),
    "no_sound": Phrase("This browser cannot sound the alarm."),
    "no_vibration": Phrase("This browser cannot vibrate."),
    "locked": Phrase("A locked phone does not sound or vibrate."),
    "may_lock": Phrase("This browser cannot keep the screen on."),
    "was_asleep": Phrase("This page was hidden or asleep, so it may have missed an alarm."),
    "pair_title": Phrase("Pair this phone"),
    "pair_help": Phrase("On the wheelhouse screen, choose Menu and then Phones. The screen shows a code."),
    "code": Phrase("Code"),
    "name": Phrase("Name for the logbook"),
    "pair": Phrase("Pair"),
    "wrong_code": Phrase("That code is wrong, or too old."),
    "no_name": Phrase("Give this phone a name."),
    "too_many_guesses": Phrase("Too many wrong codes. Ask for a new code in the wheelhouse."),
    "not_paired": Phrase("The phone was not paired. Ask for a new code, and try again."),
    "removed": Phrase("This phone is no longer paired."),
    "not_kept": Phrase("This browser will forget the pairing when the page is closed."),
}


def words_json() -> dict[str, dict[str, str]]:
    return {
        translator.language: {
            **{key: translator.text(label) for key, label in _LABELS.items()},
            "language": LANGUAGES[translator.language],
            "one_box": translator.text(boxes(1)),
            "boxes": translator.text(boxes(2)).replace("2", "{count}"),
        }
        for translator in map(Translator, LANGUAGES)
    }
