import subprocess
import sys

import pint
import pytest

from pumphouse.plant.errors import InputError
from pumphouse.plant.tables import parse_table, si_factor

PUMP = """Test report
Speed,1450,rpm

吐出し量,Total head,Suction head,Efficiency
m³/min,ft,m,%
0,20,1,
60,10,2,80
120,5,3,70
"""


def test_columns_are_found_by_name_and_converted():
    table = parse_table(PUMP, "pump.csv")
    assert table.si(table.find(["flow", "吐出し量"]), "flow") == [0, 1, 2]
    assert table.si(table.find(["total head", "head"]), "length") == pytest.approx([6.096, 3.048, 1.524])
    assert table.si(table.find(["efficiency"]), "percent") == pytest.approx([None, 0.8, 0.7])
    assert table.find(["power"]) is None
    assert table.place(1, table.columns[1]) == "pump.csv, line 7, 'Total head'"
    assert ["Speed", "1450", "rpm"] in table.notes


def test_two_likely_columns_name_the_callers_option():
    with pytest.raises(InputError, match="--head-column"):
        parse_table(PUMP, "pump.csv").find(["head"], "--head-column")


@pytest.fixture(scope="module")
def registry():
    return pint.UnitRegistry()


@pytest.mark.parametrize(
    ("unit", "dimension", "in_pint", "base"),
    [
        ("inches", "length", "inch", "m"),
        ("ft NAVD88", "length", "foot", "m"),
        ("cubic feet per second", "flow", "foot**3/s", "m**3/s"),
        ("㎥／ｈ", "flow", "m**3/hour", "m**3/s"),
        ("L s-1", "flow", "liter/s", "m**3/s"),
        ("US GPM", "flow", "gallon/minute", "m**3/s"),
        ("IGPM", "flow", "imperial_gallon/minute", "m**3/s"),
        ("MGD", "flow", "megagallon/day", "m**3/s"),
        ("ML/d", "flow", "megaliter/day", "m**3/s"),
        ("acre-ft/day", "flow", "acre_foot/day", "m**3/s"),
        ("HP", "power", "horsepower", "W"),
        ("PS", "power", "metric_horsepower", "W"),
        ("kgf/cm²", "pressure", "kgf/cm**2", "Pa"),
        ("psi", "pressure", "psi", "Pa"),
        ("mmHg", "pressure", "mmHg", "Pa"),
        ("inHg", "pressure", "inHg", "Pa"),
        ("mAq", "pressure", "meter_H2O", "Pa"),
        ("rad/s", "speed", "rad/s", "rpm"),
        ("mm/10min", "velocity", "6 mm/hour", "m/s"),
        ("lbf·ft", "torque", "lbf*foot", "N*m"),
    ],
)
def test_factors_agree_with_pint(registry, unit, dimension, in_pint, base):
    assert si_factor(unit, dimension) == pytest.approx(registry(in_pint).to(base).magnitude, rel=1e-5)


@pytest.mark.parametrize("unit", ["kg", "pm", "9**9**9", "m/s", "", "no such thing"])
def test_what_is_no_length_has_no_factor(unit):
    assert si_factor(unit, "length") is None


def test_an_ordinary_record_imports_nothing_heavy():
    script = (
        "import sys; from pumphouse.plant.tables import parse_series;"
        "parse_series('time_s,flow (cfs)\\n0,1\\n1,2', 'flow', 'a');"
        "print({'pint', 'numpy', 'pydantic', 'python_calamine'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "set()"
