"""What the skipper enters, each as a short run of questions that ends in a command for the daemon."""

from collections.abc import Iterable

from onboard.daemon.client import Daemon, NoDaemonError
from onboard.json_types.commands import CommandJson
from onboard.json_types.snapshot import Snapshot, WaveHeight
from onboard.json_types.status import AmountJson
from onboard.ui import amounts
from onboard.ui.keypad import Keypad
from onboard.ui.layout import verdict
from onboard.ui.theme import Theme
from onboard.words.boxes import boxes, in_boxes, tonnes
from onboard.words.gear import counted


class _NothingToEnterError(Exception):
    """With the reason, in the skipper's words."""


class Entry:
    def __init__(self, keypad: Keypad, theme: Theme, snapshot: Snapshot) -> None:
        self._keypad, self._theme, self._snapshot = keypad, theme, snapshot
        self.is_sent = self.is_over = False
        self._box_t = snapshot["box_kg"] / 1000
        self._choices = snapshot["screen"]["choices"]
        self._amounts = {amount["feed"]: amount for amount in snapshot["loading"]}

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
                if not await keypad.confirm(say("{doubt} Enter it all the same?", doubt=reply["refused"] or "")):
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

    async def haul(self) -> CommandJson:
        say = self._theme.say
        ways = {place["feed"]: place["do"] for place in self._choices["haul_places"]}
        title = say("Catch, or gear?") if self._choices["gear_counts"] else say("Where is the catch?")
        place = await self._which(title, ways)
        if ways[place["feed"]] == "set":
            return await self._figure(place)
        if place["counted_in"]:
            return await self._gear(place, place["counted_in"])
        mass_t = await self._catch_t(say("Add to {name}:", name=place["name"]), [])
        return {"do": "add", "feed": place["feed"], "amount": mass_t}

    async def stow(self) -> CommandJson:
        say, names = self._theme.say, {feed: amount["name"] for feed, amount in self._amounts.items()}
        if why_not := self._choices["why_no_stow"]:
            raise _NothingToEnterError(why_not)
        routes = [(names[each["source"]], f"► {names[each['target']]}", each) for each in self._choices["stow_routes"]]
        route = await self._keypad.pick(say("Stow from where to where?"), routes) if routes[1:] else routes[0][2]
        first = [(say("All"), route["most_t"]), *((say("Advised"), mass_t) for mass_t in route["advised_t"])]
        title = say("Stow from {source} in {target}:", source=names[route["source"]], target=names[route["target"]])
        mass_t = await self._catch_t(title, first, route["most_t"])
        return {"do": "move", "source": route["source"], "target": route["target"], "mass_t": mass_t}

    async def tank(self) -> CommandJson:
        return await self._figure(
            await self._which(self._theme.say("Set which tank or load?"), self._choices["settable"])
        )

    async def land(self) -> CommandJson | None:
        say = self._theme.say
        if not (mass_t := self._choices["landable_t"]):
            raise _NothingToEnterError(say("No catch has been entered."))
        agreed = await self._keypad.confirm(say("Has all {mass} been landed?", mass=in_boxes(mass_t, self._box_t)))
        return {"do": "land"} if agreed else None

    async def ground(self) -> CommandJson:
        theme = self._theme
        choices: list[tuple[str, str, str | None]] = [(theme.say("Go by position"), "", None)]
        for ground in self._snapshot["screen"]["grounds"]:
            note = f"CMO {theme.number(format(ground['cmo'], 'g'))} {verdict(theme, ground['open']).plain}"
            choices.append((ground["label"], note, ground["name"]))
        return {"do": "choose_ground", "name": await self._keypad.pick(theme.say("Which ground?"), choices)}

    async def box(self) -> CommandJson:
        say = self._theme.say
        title = say("A box weighs {mass}.", mass=self._theme.number(f"{self._snapshot['box_kg']:g} kg"))
        weights = [(f"{kg:g} kg", "", kg) for kg in self._choices["box_kg"]]
        box_kg = await self._keypad.pick(title, weights, (say("Other"), 0.0))
        return {"do": "set_box", "box_kg": box_kg or (await self._keypad.number(title, ["kg"], lambda *_: ""))[0]}

    async def sea(self) -> CommandJson:
        say, figure, pick = self._theme.say, self._theme.figure, self._keypad.pick
        heights: list[tuple[str, str, WaveHeight | None]] = [
            (figure(height["hs_m"], "m", 1), "", height) for height in self._choices["wave_heights"]
        ]
        if not (height := await pick(say("How high are the larger waves?"), heights, (say("By instruments"), None))):
            return {"do": "set_sea", "hs_m": None}
        periods = [(period["label"], figure(period["tz_s"], "s", 0), period["tz_s"]) for period in height["periods"]]
        tz_s = await pick(say("What are they like?"), periods)
        ways = [(way["label"], "", way["off_bow_deg"]) for way in self._choices["wave_directions"]]
        return {
            "do": "set_sea",
            "hs_m": height["hs_m"],
            "tz_s": tz_s,
            "off_bow_deg": await pick(say("Where do they come from?"), ways),
        }

    async def found_catch(self) -> CommandJson | None:
        if not (found := self._choices["found_catch"]):
            raise _NothingToEnterError(self._theme.say("She shows no weight that catch would explain."))
        return found["command"] if await self._keypad.confirm(found["question"]) else None

    async def pull(self) -> CommandJson:
        places = [(place["label"], "", place["at"]) for place in self._choices["pull_places"]]
        return {"do": "set_pull", "at": await self._keypad.pick(self._theme.say("Where does the gear pull?"), places)}

    async def freeboard(self) -> CommandJson:
        title = self._theme.say("Deck edge to water, amidships, the mean of both sides:")
        freeboard_cm, _ = await self._keypad.number(title, ["cm"], lambda *_: "")
        return {"do": "freeboard", "freeboard_m": round(freeboard_cm / 100, 4)}

    async def undo(self) -> CommandJson | None:
        if not (last := self._snapshot["screen"]["undo"]):
            raise _NothingToEnterError(self._theme.say("There is nothing to undo."))
        return (
            {"do": "undo", "number": self._snapshot["screen"]["entries"]}
            if await self._keypad.confirm(self._theme.say("Undo {entry}?", entry=last))
            else None
        )

    async def done(self) -> CommandJson | None:
        if not (command := self._snapshot["screen"]["done"]):
            raise _NothingToEnterError(self._theme.say("There is no advice to record as done."))
        question = self._theme.say("Has this been done? {advice}", advice=self._snapshot["advice"][0]["text"])
        return command if await self._keypad.confirm(question) else None

    async def _which(self, title: str, feeds: Iterable[str]) -> AmountJson:
        if not (offered := [self._amounts[feed] for feed in feeds]):
            raise _NothingToEnterError(self._theme.say("There is nothing here to enter by hand."))
        choices = [(amount["name"], self._in_words(amount, amount["value"]), amount) for amount in offered]
        return await self._keypad.pick(title, choices) if offered[1:] else offered[0]

    def _in_words(self, amount: AmountJson, value: float) -> str:
        return (amounts.count if amount["counted_in"] else amounts.in_words)(self._theme, self._snapshot, amount, value)

    async def _gear(self, stack: AmountJson, unit: str) -> CommandJson:
        say, counts = self._theme.say, self._choices["gear_counts"][stack["feed"]]
        aboard = round(stack["value"] / (stack["unit_t"] or 1.0))
        choices = [(say("Hauled {gear}", gear=counted(unit, count)), "", count) for count in counts]
        choices += [(say("Shot {gear}", gear=counted(unit, count)), "", -count) for count in counts if count <= aboard]
        title = say("{name}: {gear} aboard.", name=stack["name"], gear=counted(unit, aboard))
        if not (more := await self._keypad.pick(title, choices, (say("Other"), 0))):
            return await self._figure(stack)
        # What was entered in tonnes may be a little short of whole strings.
        do, count = ("set", 0) if more == -aboard else ("add", more)
        return {"do": do, "feed": stack["feed"], "amount": count, "in_units": True}

    async def _figure(self, amount: AmountJson) -> CommandJson:
        theme, value = self._theme, None
        title = theme.say("Set {name} to:", name=amount["name"])
        if amount["kind"] == "ice":
            title = theme.say("Ice, in times the rule's allowance. Once is about 3 cm on deck.")
        if amount["is_catch"]:
            value = await self._catch_t(title, [(theme.say("Empty"), 0.0)])
        else:
            shares = self._choices["settable"][amount["feed"]]
            choices: list[tuple[str, str, float | None]] = [(self._in_words(amount, s), "", s) for s in shares]
            other = None if amount["feed"] in self._snapshot["screen"]["switch_words"] else (theme.say("Other"), None)
            if (value := await self._keypad.pick(title, choices, other)) is None:
                value = await self._typed(title, amount)
        return {"do": "set", "feed": amount["feed"], "amount": value}

    async def _typed(self, title: str, amount: AmountJson) -> float:
        if not (unit_t := amount["unit_t"]):
            return (await self._keypad.number(title, [amount["unit"]], lambda *_: ""))[0]
        count, _ = await self._keypad.number(
            title, [""], lambda count, _: f"= {self._in_words(amount, count * unit_t)}"
        )
        return round(count * unit_t, 3)

    async def _catch_t(self, title: str, first: list[tuple[str, float]], below_t: float = float("inf")) -> float:
        theme, box_t = self._theme, self._box_t
        choices: list[tuple[str, str, float | None]] = [
            (f"{label}: {theme.text(tonnes(t))}", theme.text(boxes(round(t / box_t))), t) for label, t in first
        ]
        counts = [count for count in self._choices["haul_boxes"] if count * box_t < below_t]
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
    "k": Entry.found_catch,
    "p": Entry.pull,
    "f": Entry.freeboard,
    "u": Entry.undo,
    "d": Entry.done,
}
