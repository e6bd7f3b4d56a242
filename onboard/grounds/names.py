"""The English that comes with the Galician grounds. A user's own names and notes stay as they were typed."""

from onboard.words.phrases import Sayable, Words

_SHIPPED = {
    words.message: words
    for words in (
        Words("Beyond the baseline"),
        Words("Inside the baseline"),
        Words("North Atlantic"),
        Words("Biscay"),
        Words("Ria mouth"),
        Words("No measured wave climate: area 17 (Biscay) of DNV-RP-C205 stands in."),
        Words("No measured wave climate for the rias: assumed half the wave heights of Biscay, as at a ria's mouth."),
    )
}


def shipped(text: str) -> Sayable:
    return _SHIPPED.get(text, text)


def ground_name(name: str | None) -> Sayable:
    return Words("Open water") if name is None else shipped(name)
