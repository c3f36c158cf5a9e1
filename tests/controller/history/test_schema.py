from pathlib import Path

from pumphouse.controller.history.schema import MEASUREMENTS


def test_the_manual_lists_exactly_the_schemas_fields():
    manual = (Path(__file__).parents[3] / "docs" / "telemetry.md").read_text(encoding="utf-8")
    sections = dict(section.split("`", 1) for section in manual.split("### `")[1:])
    assert sections.keys() == MEASUREMENTS.keys()
    for name, measurement in MEASUREMENTS.items():
        rows = [line for line in sections[name].splitlines() if line.startswith("| `")]
        assert rows == [
            f"| `{each.name}` | {each.type} | {each.unit} | {each.meaning} |" for each in measurement.fields
        ]
