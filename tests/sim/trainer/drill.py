"""A short lesson for tests to vary."""

from pumphouse.sim.trainer.lesson import Lesson

DRILL = """\
format = 1
title = "Drill"
briefing = "Start P1."
duration_min = 20

[start]
lake_m = 1.95
commands = ["mode A manual", "mode B manual", "mode C manual"]

[weather]
river_m = [[0, 4.5], [20, 4.7]]
inflow_m3_s = 10

[[objectives]]
text = "Pump"
measure = "P1.pumped_m3"
at_least = 1000

[[hints]]
text = "Move the handle"
when = "A.handle == stop"

[[model]]
do = ["handle A first"]
"""


def drill_text(*replacements, append=""):
    text = DRILL
    for old, new in replacements:
        assert old in text, old
        text = text.replace(old, new)
    return f"{text}\n{append}"


def drill(station, *replacements, append=""):
    return Lesson("drill", drill_text(*replacements, append=append), station, "drill.toml")


def fault(name, target="", more=""):
    return f'[[faults]]\nname = "{name}"\ntarget = "{target}"\n{more}\n'
