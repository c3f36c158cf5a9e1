import re
from pathlib import Path

import pytest

from pumphouse.sim.physics.faults import CATALOGUE
from pumphouse.sim.referee.excuses import EXCUSES

PAGE = (Path(__file__).parents[3] / "docs" / "simulator.md").read_text(encoding="utf-8")


def test_the_manual_describes_every_fault_with_its_default_severity():
    for kind in CATALOGUE.values():
        assert re.search(rf"\| `{kind.name}` \|.*\| {re.escape(kind.description)} \|", PAGE), kind.name
        if kind.severe:
            assert re.search(rf"\| `{kind.name}` \|.*\| {kind.severe:g} \| {kind.worst:g} \|", PAGE), (
                kind.name
            )


def test_the_manual_lists_the_referees_excuses():
    for name, rules in EXCUSES.items():
        listed = "any" if len(rules) == 10 else ", ".join(rules)
        assert re.search(rf"`{name}`[^|]*\| {listed} \|", PAGE), name


def test_the_manuals_example_opens_its_valve():
    names = {}
    exec(PAGE.split("```python")[1].split("```")[0], names)
    assert names["plant"].time_s == pytest.approx(30, abs=0.1)
