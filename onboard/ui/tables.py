"""Snapshots and assessments as tables. Every cell is a Text, so that no outside name is ever read as markup."""

from collections.abc import Iterable, Iterator

from rich.console import Group, RenderableType
from rich.table import Table
from rich.text import Text

from onboard.figures import NO_VALUE, figure
from onboard.ui.look import PRIORITY_STYLES, Json, heel

_Row = tuple[str | Text, ...]
_ALERT_NOTES = {"active": "NEW", "silenced": "silenced", "acknowledged": "seen", "rectified": "over"}
_ORIGIN_STYLES = {"sensor": "cyan", "entry": "white", "assumed": "bright_yellow"}


def _grid(rows: Iterable[_Row], right: tuple[int, ...] = (), one_line: bool = False) -> Table:
    table = Table.grid(padding=(0, 1))
    rows = list(rows)
    for column in range(max(map(len, rows), default=0)):
        table.add_column(justify="right" if column in right else "left", no_wrap=one_line, overflow="fold")
    for row in rows:
        table.add_row(*(Text(cell) if isinstance(cell, str) else cell for cell in row))
    return table


def _verdict(passes: bool | None) -> Text:
    return Text("") if passes is None else Text("pass", "green") if passes else Text("FAIL", "bold bright_red")


def alerts(snapshot: Json, width: int = 1000) -> Text:
    """Every alert gets its line, so that none is acknowledged unseen. Only the gravest may take more."""
    lines, listed = [], snapshot["alerts"]
    for alert in listed:
        over = alert["state"] == "rectified"
        style = "white" if over else PRIORITY_STYLES[alert["priority"]]
        note = "" if alert["priority"] == "caution" else f" ({_ALERT_NOTES[alert['state']]})"
        lines.append(Text.assemble((f"{alert['headline']}{note}. ", style), "" if over else alert["detail"]))
        lines[-1].truncate(2 * width - 20 if alert is listed[0] else width, overflow="crop")
        if alert is listed[0] or len(listed) <= 2:
            lines += [Text(f"> {step['text']}", "bold") for step in snapshot["advice"] if step["alert"] == alert["key"]]
    if waiting := dict.fromkeys(sensor["name"] for sensor in snapshot["sensors"] if sensor["health"] == "waiting"):
        lines.append(Text(f"Waiting for {'; '.join(waiting)}."))
        lines[-1].truncate(width, overflow="crop")
    return Text("\n").join(lines or [Text("No alerts.")])


def key_figures(snapshot: Json) -> RenderableType:
    if not (assessment := snapshot["assessment"]):
        return Text("No assessment")
    galician, iswi = assessment["galician"], assessment["iswi"]

    def against(value: float | None, least: float | None, unit: str, decimals: int) -> _Row:
        style = "bold bright_red" if value is None or least is None or value < least else "bold"
        return Text(figure(value, unit, decimals), style), f"needs {figure(least, unit, decimals)}"

    rule_gm_m = [
        rule["checks"]["D"]["limit"]
        for rule in (assessment["fao"], assessment["rd543"])
        if rule["binds"] and rule["checks"]
    ]
    estimated = bool(assessment["estimates"])
    failing = iswi and sum(not mode["passes"] for mode in iswi["modes"].values())
    waves = f"fails {failing} of 5 modes" if iswi else ""
    rows: list[_Row] = [
        ("GM", *against(assessment["gm_m"], max([galician["gm_min_m"], *rule_gm_m]), "m", 2)),
        ("SC", *against(galician["sc"], galician["sc_min"], "", 1)),
        ("e70", Text(figure(assessment["e70_m_rad"], decimals=3), "bold"), "m·rad"),
        ("Freeboard", Text(figure(assessment["freeboard_m"], "m"), "bold"), f"list {heel(assessment['list_deg'])}"),
        ("Max. sea", Text(figure(assessment["wolfson"]["limiting_hs_m"], "m", 1), "bold"), "significant"),
        (
            "ISWI est." if estimated else "ISWI",
            Text(figure(iswi and iswi["value"], decimals=1), "bold" if snapshot["iswi_is_current"] else "white"),
            waves,
        ),
    ]
    return Group(Text(ground(snapshot), no_wrap=True, overflow="crop"), _grid(rows, right=(1,), one_line=True))


def ground(snapshot: Json) -> str:
    assessment = snapshot["assessment"]
    cmo = assessment["galician"]["cmo"] or assessment["ground"]["cmo"]
    return (
        f"CMO {cmo:g}  {assessment['ground']['name'] or 'No known ground'}{' (by hand)' * snapshot['ground_by_hand']}"
    )


def amount_lines(amounts: list[Json], width: int) -> list[Text]:
    name_width = min(max((Text(amount["name"]).cell_len for amount in amounts), default=0), max(width - 28, 8))
    bar_width, lines = max(width - name_width - 20, 4), []
    for amount in amounts:
        name, style = Text(amount["name"]), _ORIGIN_STYLES[amount["origin"]]
        name.truncate(name_width, overflow="crop", pad=True)
        filled = min(round(bar_width * amount["value"] / amount["full"]), bar_width)
        gauge = f" {'█' * filled}{'░' * (bar_width - filled)} {amount['origin']}"
        lines.append(Text.assemble(name, f"{figure(amount['value'], amount['unit']):>10}", (gauge, style)))
    return lines


def sensors(snapshot: Json) -> RenderableType:
    rows: list[_Row] = [("Sensor", "Reads", "State", "Age", "Refused")]
    for sensor in snapshot["sensors"]:
        name = sensor["feeds"].capitalize() if sensor["name"] == "Position" else sensor["name"]
        value = figure(sensor["value"], sensor["unit"], 4 if sensor["name"] == "Position" else 1)
        health = Text(sensor["health"], {"ok": "green", "absent": ""}.get(sensor["health"], "bright_yellow"))
        rows.append(
            (name, value, health, figure(sensor["age_s"], "s", 0), str(sensor["refused"]), sensor["remark"] or "")
        )
    links: list[_Row] = [("Link", "Readings", "Garbled")]
    links += [(k["name"], str(k["readings"]), str(k["garbled"]), k["trouble"] or "open") for k in snapshot["links"]]
    return Group(_grid(rows, right=(1, 3, 4)), Text(""), _grid(links, right=(1, 2)))


def criteria(assessment: Json | None) -> RenderableType:
    if not assessment:
        return Text("No assessment")
    if not assessment["afloat"]:
        return Text(f"She has no floating position at {figure(assessment['displacement_t'], 't', 1)}.")
    sections = (_floating, _galician, _rules, _waves)
    estimates = [("-", note) for note in assessment["estimates"].values()]
    figures = _grid((row for section in sections for row in section(assessment)), right=(1, 2))
    return Group(figures, Text("\nAssumed", "bold"), _grid(estimates)) if estimates else figures


def _title(title: str, passes: bool | None = None, note: str = "") -> Iterator[_Row]:
    yield ("",)
    yield Text(title, "bold"), "Value", "Limit", _verdict(passes), note


def _floating(assessment: Json) -> Iterator[_Row]:
    for label, key, unit in (
        ("Displacement", "displacement_t", "t"),
        ("KG", "kg_m", "m"),
        ("Free surface", "free_surface_m", "m"),
        ("Draught", "draught_m", "m"),
        ("Trim", "trim_m", "m"),
        ("Least freeboard", "freeboard_m", "m"),
        ("Roll period", "roll_period_s", "s"),
        ("Deck edge under at", "deck_edge_angle_deg", "°"),
        ("Floods at", "flooding_angle_deg", "°"),
        ("GZ vanishes at", "vanishing_angle_deg", "°"),
        ("e70", "e70_m_rad", "m·rad"),
    ):
        yield label, figure(assessment[key], unit)
    yield "List", "capsizes" if assessment["list_deg"] is None else heel(assessment["list_deg"])
    yield (
        "Limiting sea (Wolfson)",
        figure(assessment["wolfson"]["limiting_hs_m"], "m"),
        "",
        "",
        f"{assessment['wolfson']['zone']} zone",
    )


def _galician(assessment: Json) -> Iterator[_Row]:
    galician, gm_m = assessment["galician"], assessment["gm_m"]
    yield from _title(
        "Galician criterion", galician["passes"], "" if galician["in_scope"] else "out of scope: over 24 m"
    )
    yield "SC", figure(galician["sc"]), figure(galician["sc_min"]), _verdict(galician["sc"] >= galician["sc_min"])
    yield "GM", figure(gm_m, "m"), figure(galician["gm_min_m"], "m"), _verdict(gm_m >= galician["gm_min_m"])
    for label, key, unit in (("C1", "c1", ""), ("C2-1", "c2_1", ""), ("C2-2", "c2_2", ""), ("CWH", "cwh_m", "m")):
        yield label, figure(galician[key], unit)
    yield "CMO here", figure(galician["cmo"]), "", "", assessment["ground"]["name"] or ""
    yield "Largest CMO passed", figure(galician["max_cmo"]), "", "", f"{len(galician['open_grounds'])} grounds open"


def _rules(assessment: Json) -> Iterator[_Row]:
    for title, rule in (("FAO", assessment["fao"]), ("RD 543/2007", assessment["rd543"])):
        yield from _title(title, rule["passes"], "" if rule["binds"] else "does not bind her")
        for check in rule["checks"].values():
            value, limit = (figure(check[key], check["unit"]) for key in ("value", "limit"))
            yield check["label"], value, limit, _verdict(check["passes"]), "" if check["required"] else "not required"


def _waves(assessment: Json) -> Iterator[_Row]:
    if not (iswi := assessment["iswi"]):
        return
    yield from _title("In waves", note=iswi["climate"])
    spread = iswi["damping_range"] and "{:.1f} to {:.1f} by damping".format(*iswi["damping_range"])
    yield "ISWI", figure(iswi["value"]), figure(1), _verdict(iswi["value"] <= 1), spread or ""
    for key, criterion in (iswi["criteria"] | {"SR1": iswi["sr1"]}).items():
        index = NO_VALUE if key == "SR1" else figure(criterion["pi"])
        yield (
            key,
            f"{criterion['value']:.3g}",
            f"{criterion['standard']:.3g}",
            _verdict(criterion["passes"]),
            f"index {index}",
        )
    for name, mode in iswi["modes"].items():
        yield (
            name.replace("_", " ").capitalize(),
            "",
            "",
            _verdict(mode["passes"]),
            "" if mode["applies"] else "IMO would not apply it",
        )
