"""What the skipper enters, each as a short run of questions that ends in a command for the daemon."""

from onboard.daemon.client import Daemon, NoDaemonError
from onboard.grounds.names import ground_name
from onboard.sea.state import Sea
from onboard.ui.keypad import Keypad
from onboard.ui.layout import verdict
from onboard.ui.pages.limits import nearest_grounds
from onboard.ui.theme import Json, Theme
from onboard.words.boxes import boxes, in_boxes, tonnes
from onboard.words.phrases import Phrase

_TANK_PERCENTS = (0, 10, 25, 40, 50, 60, 75, 90, 100)
_BOX_KG = (8, 10, 12, 15, 20, 25, 30, 35, 40)
_WAVES_M = (0.5, 1.0, 1.5, 2.0, 2.5, 3.0, 4.0, 5.0, 6.0)
_LENGTHS = (
    (Phrase("Short and steep"), 0.8),
    (Phrase("Wind sea"), 1.0),
    (Phrase("Swell"), 1.4),
    (Phrase("Long swell"), 1.9),
)
# As they lie round her, on three rows of keys.
_DIRECTIONS = (
    *((Phrase("Port bow"), -45.0), (Phrase("Ahead"), 0.0), (Phrase("Starboard bow"), 45.0)),
    *((Phrase("Port beam"), -90.0), (Phrase("With the wind"), None), (Phrase("Starboard beam"), 90.0)),
    *((Phrase("Port quarter"), -135.0), (Phrase("Astern"), 180.0), (Phrase("Starboard quarter"), 135.0)),
)


class _NothingToEnterError(Exception):
    """With the reason, in the skipper's words."""


class Entry:
    def __init__(self, keypad: Keypad, theme: Theme, snapshot: Json) -> None:
        self._keypad, self._theme, self._snapshot = keypad, theme, snapshot
        self.is_sent = self.is_over = False
        self._box_t = snapshot["box_kg"] / 1000
        self._catch = [amount for amount in snapshot["loading"] if amount["is_catch"]]

    async def make(self, key: str, daemon: Daemon) -> bool:
        """Whether it was taken and saved. If not, the skipper has either cancelled or been told."""
        say, keypad = self._theme.say, self._keypad
        try:
            if not (command := await ENTRIES[key](self)):
                return False
            self.is_sent = True
            reply = await daemon.command(command)
            self.is_sent = not reply["query"]
            if reply["query"]:
                if not await keypad.confirm(say("{doubt} Enter it all the same?", doubt=reply["refused"])):
                    return False
                self.is_sent = True
                reply = await daemon.command(command | {"sure": True})
            trouble = reply["refused"] or (None if reply["saved"] else say("Taken, but not saved in the logbook."))
        except _NothingToEnterError as reason:
            trouble = str(reason)
        except NoDaemonError:
            trouble = say("The monitor did not answer. Check the figure before you enter it again.")
        self.is_over = True
        if trouble:
            await keypad.tell(trouble)
        return not trouble

    async def haul(self) -> Json:
        say = self._theme.say
        places = sorted((place for place in self._catch if place["takes_entries"]), key=lambda p: p["kind"] != "deck")
        place = await self._which(say("Where is the catch?"), places, say("There is nothing here to enter by hand."))
        if place["origin"] == "assumed":
            return await self._figure(place)
        mass_t = await self._catch_t(say("Add to {name}:", name=place["name"]), [])
        return {"do": "add", "feed": place["feed"], "amount": mass_t}

    async def stow(self) -> Json:
        say, stowable_t = self._theme.say, self._snapshot["screen"]["stowable_t"]
        routes = [
            (deck["name"], f"► {hold['name']}", (deck, hold))
            for deck in self._catch
            for hold in self._catch
            if (deck["kind"], hold["kind"]) == ("deck", "hold") and stowable_t[deck["feed"]] >= self._box_t / 2
        ]
        if not routes:
            raise _NothingToEnterError(say("There is no catch on deck to stow."))
        if not (routes := [route for route in routes if any(end["takes_entries"] for end in route[2])]):
            raise _NothingToEnterError(say("The sensors count that by themselves."))
        deck, hold = await self._keypad.pick(say("Stow from where to where?"), routes) if routes[1:] else routes[0][2]
        most_t, done = stowable_t[deck["feed"]], self._snapshot["screen"]["done"] or {}
        first = [(say("All"), most_t)]
        for move in done.get("moves", []):
            if (move["source"], move["target"]) == (deck["feed"], hold["feed"]) and move["mass_t"] < most_t:
                first.append((say("Advised"), move["mass_t"]))
        title = say("Stow from {source} in {target}:", source=deck["name"], target=hold["name"])
        return {
            "do": "move",
            "source": deck["feed"],
            "target": hold["feed"],
            "mass_t": await self._catch_t(title, first, most_t),
        }

    async def tank(self) -> Json:
        say = self._theme.say
        by_hand = [amount for amount in self._snapshot["loading"] if amount["takes_entries"]]
        by_hand.sort(key=lambda amount: amount["origin"] != "assumed")
        return await self._figure(
            await self._which(say("Set which tank or load?"), by_hand, say("There is nothing here to enter by hand."))
        )

    async def land(self) -> Json | None:
        say = self._theme.say
        if not (mass_t := sum(place["value"] for place in self._catch if place["origin"] == "entry")):
            raise _NothingToEnterError(say("No catch has been entered."))
        agreed = await self._keypad.confirm(say("Has all {mass} been landed?", mass=in_boxes(mass_t, self._box_t)))
        return {"do": "land"} if agreed else None

    async def ground(self) -> Json:
        theme = self._theme
        choices: list[tuple[str, str, str | None]] = [(theme.say("Go by position"), "", None)]
        for ground in nearest_grounds(self._snapshot):
            note = f"CMO {theme.number(format(ground['cmo'], 'g'))} {verdict(theme, ground['open']).plain}"
            choices.append((theme.text(ground_name(ground["name"])), note, ground["name"]))
        return {"do": "choose_ground", "name": await self._keypad.pick(theme.say("Which ground?"), choices)}

    async def box(self) -> Json:
        say = self._theme.say
        title = say("A box weighs {mass}.", mass=self._theme.number(f"{self._snapshot['box_kg']:g} kg"))
        box_kg = await self._keypad.pick(title, [(f"{kg} kg", "", float(kg)) for kg in _BOX_KG], (say("Other"), 0.0))
        return {"do": "set_box", "box_kg": box_kg or (await self._keypad.number(title, ["kg"], lambda *_: ""))[0]}

    async def sea(self) -> Json:
        say, figure, pick = self._theme.say, self._theme.figure, self._keypad.pick
        heights: list[tuple[str, str, float | None]] = [(figure(hs_m, "m", 1), "", hs_m) for hs_m in _WAVES_M]
        if not (hs_m := await pick(say("How high are the larger waves?"), heights, (say("By instruments"), None))):
            return {"do": "set_sea", "hs_m": None}
        usual_s = Sea.of(hs_m, None).tz_s
        periods = [
            (self._theme.text(name), figure(share * usual_s, "s", 0), share * usual_s) for name, share in _LENGTHS
        ]
        tz_s = await pick(say("What are they like?"), periods)
        ways: list[tuple[str, str, float | None]] = [(self._theme.text(name), "", deg) for name, deg in _DIRECTIONS]
        return {
            "do": "set_sea",
            "hs_m": hs_m,
            "tz_s": tz_s,
            "off_bow_deg": await pick(say("Where do they come from?"), ways),
        }

    async def undo(self) -> Json | None:
        if not (last := self._snapshot["screen"]["undo"]):
            raise _NothingToEnterError(self._theme.say("There is nothing to undo."))
        return (
            {"do": "undo", "number": self._snapshot["screen"]["entries"]}
            if await self._keypad.confirm(self._theme.say("Undo {entry}?", entry=last))
            else None
        )

    async def done(self) -> Json | None:
        if not (command := self._snapshot["screen"]["done"]):
            raise _NothingToEnterError(self._theme.say("There is no advice to record as done."))
        question = self._theme.say("Has this been done? {advice}", advice=self._snapshot["advice"][0]["text"])
        return command if await self._keypad.confirm(question) else None

    async def _which(self, title: str, amounts: list[Json], if_none: str) -> Json:
        if not amounts:
            raise _NothingToEnterError(if_none)
        choices = [(amount["name"], self._theme.figure(amount["value"], amount["unit"]), amount) for amount in amounts]
        return await self._keypad.pick(title, choices) if amounts[1:] else amounts[0]

    async def _figure(self, amount: Json) -> Json:
        theme, value = self._theme, None
        title = theme.say("Set {name} to:", name=amount["name"])
        if amount["is_catch"]:
            value = await self._catch_t(title, [(theme.say("Empty"), 0.0)])
        else:
            shares = [round(amount["full"] * percent / 100, 2) for percent in _TANK_PERCENTS]
            choices: list[tuple[str, str, float | None]] = [(theme.figure(s, amount["unit"]), "", s) for s in shares]
            if (value := await self._keypad.pick(title, choices, (theme.say("Other"), None))) is None:
                value, _ = await self._keypad.number(title, [amount["unit"]], lambda *_: "")
        return {"do": "set", "feed": amount["feed"], "amount": value}

    async def _catch_t(self, title: str, first: list[tuple[str, float]], below_t: float = float("inf")) -> float:
        theme, box_t = self._theme, self._box_t
        choices: list[tuple[str, str, float | None]] = [
            (f"{label}: {theme.text(tonnes(t))}", theme.text(boxes(round(t / box_t))), t) for label, t in first
        ]
        counts = [count for count in self._snapshot["screen"]["haul_boxes"] if count * box_t < below_t]
        for count in counts[-(9 - len(first)) :]:
            choices.append((theme.text(boxes(count)), theme.text(tonnes(count * box_t)), round(count * box_t, 3)))
        if (mass_t := await self._keypad.pick(title, choices, (theme.say("Other"), None))) is not None:
            return mass_t

        def echo(value: float, unit: int) -> str:
            return "= " + theme.text(boxes(round(value / box_t)) if unit else tonnes(value * box_t))

        value, unit = await self._keypad.number(title, [theme.say("boxes"), theme.say("tonnes")], echo)
        return value if unit else round(value * box_t, 3)


# By their keys.
ENTRIES = {
    "c": Entry.haul,
    "e": Entry.stow,
    "t": Entry.tank,
    "l": Entry.land,
    "g": Entry.ground,
    "b": Entry.box,
    "o": Entry.sea,
    "u": Entry.undo,
    "d": Entry.done,
}
