"""A station file as first released must open, and keep its Modbus addresses, for good."""

from pathlib import Path

FOLDER = Path(__file__).parent


def test_a_format_1_station_file_opens_with_every_point_where_it_was(cli):
    printed = cli("iolist", "--station", FOLDER / "tega-format-1.toml").out
    places = {",".join(row.split(",")[:5]) for row in printed.splitlines()}
    assert set((FOLDER / "tega-format-1-addresses.csv").read_text().splitlines()) <= places
