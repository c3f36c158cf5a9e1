"""Rewrites the manual's generated blocks from the logic's own tables. Run `python -m tests.manual`."""

import re
from pathlib import Path

from pumphouse.controller.logic.alarm_kinds import ALARMS
from pumphouse.controller.logic.steps import STEPS, moves_between
from pumphouse.controller.logic.valve_steps import VALVE_STEPS
from pumphouse.plant.station import load_station

DOCS = Path(__file__).parents[1] / "docs"
NAMES = {"pump": "P", "outlet": "P", "valve": "the valve", "subject": "X", "detail": "…"}


def table(header, rows):
    return "\n".join(f"| {' | '.join(map(str, row))} |" for row in (header, ["---"] * len(header), *rows))


def plain(phrase):
    return re.sub(r"\{(\w+)[^}]*\}", lambda field: NAMES.get(field[1], "…"), phrase.template)


def pump_steps():
    tega = load_station()
    design = tega.pump_types["main"]

    def waits(step):
        dwell = [f"{step.dwell_s(tega, design):g} s"] if step.dwell_s else []
        return "; ".join(dwell + [plain(check.wording) for check in step.until])

    def row(step):
        lamp = step.lamp if 0 < step.lamp < 10 else ""
        limit = f"{step.limit_s(tega, design):.0f}" if step.limit_s else ""
        return f"`{step.name}`", lamp, ", ".join(step.holds), waits(step), limit

    return table(("Step", "Lamp", "Holds on", "Waits for", "Limit at Tega, s"), map(row, STEPS))


def pump_diagram():
    moves = list(moves_between(STEPS))
    shown = [move for move in moves if move[0] == "advance" or move[1] == "running"]
    arrows = (f"    {a} --> {b}{'' if trigger == 'advance' else f': {trigger}'}" for trigger, a, b in shown)
    return "\n".join(("```mermaid", "stateDiagram-v2", *arrows, "```"))


def valve_steps():
    times = load_station().times
    rows = (
        (
            f"`{step.name}`",
            step.doing,
            "; ".join(plain(check.wording) for check in step.until),
            f"{step.limit_s(times):.0f}" if step.limit_s else "",
        )
        for step in VALVE_STEPS
    )
    return table(("State", "Meaning", "Waits for", "Limit at Tega, s"), rows)


def alarms():
    rows = (
        (f"`{name}`", kind.priority, plain(kind.text), f"{kind.on_s:g} / {kind.off_s:g}", kind.action)
        for name, kind in ALARMS.items()
    )
    return table(("Kind", "Priority", "Says", "On / off delay, s", "What to do"), rows)


BLOCKS = {block.__name__: block for block in (pump_steps, pump_diagram, valve_steps, alarms)}


def refreshed(page):
    return re.sub(
        r"<!-- generated: (\w+) -->\n.*?<!-- end -->",
        lambda block: f"<!-- generated: {block[1]} -->\n{BLOCKS[block[1]]()}\n<!-- end -->",
        page,
        flags=re.DOTALL,
    )


if __name__ == "__main__":
    for path in DOCS.glob("*.md"):
        if (page := refreshed(path.read_text())) != path.read_text():
            path.write_text(page)
