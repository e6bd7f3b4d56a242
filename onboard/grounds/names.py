"""The English that comes with the Galician grounds. A user's own names and notes stay as they were typed."""

from onboard.words.phrases import Phrase, Translatable

_SHIPPED = {
    words.message: words
    for words in (
        Phrase("Beyond the baseline"),
        Phrase("Inside the baseline"),
        Phrase("North Atlantic"),
        Phrase("Galicia"),
        Phrase("Biscay"),
        Phrase("Ria mouth"),
        Phrase("Wave climate fitted to a year off Porto (ERA5) and to winter hours at the Langosteira buoy."),
        Phrase("No measured wave climate: area 17 (Biscay) of DNV-RP-C205 stands in."),
        Phrase("No measured wave climate for the rias: assumed half the wave heights of Biscay, as at a ria's mouth."),
    )
}


def shipped(text: str) -> Translatable:
    return _SHIPPED.get(text, text)


def ground_name(name: str | None) -> Translatable:
    return Phrase("Open water") if name is None else shipped(name)
