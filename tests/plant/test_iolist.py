import csv
import io
import re
from pathlib import Path

import pytest

from pumphouse.plant.errors import InputError
from pumphouse.plant.iolist import io_list
from pumphouse.plant.signals import station_signals
from tests.support import edited_station, edited_text


def rack(numbering="from_0"):
    return f'[io.devices.rack]\nhost = "10.0.0.5"\nnumbering = "{numbering}"\n'


def points_of(text):
    return {point.tag: point for point in io_list(edited_station(append=text))}


def cells_of(points):
    return [(point.device, point.table, address) for point in points for address in point.addresses]


@pytest.mark.parametrize("example", ["tega", "wet_well"])
def test_every_signal_gets_an_address_of_its_own(example, request):
    station = request.getfixturevalue(example)
    points = io_list(station)
    tags = [signal.tag for signal in station_signals(station)]
    assert [point.tag for point in points] == [*tags, "rack.heartbeat", "rack.expired"]
    assert len(set(cells_of(points))) == len(cells_of(points))


@pytest.mark.parametrize(
    ("numbering", "tag", "keys", "place"),
    [
        ("from_0", "lake.level", "address = 7", ("input", 7)),
        ("from_1", "lake.level", 'address = 7, table = "holding"', ("holding", 6)),
        ("from_40001", "lake.level", "address = 40001", ("holding", 0)),
        ("from_40001", "lake.level", "address = 30011", ("input", 10)),
        ("from_40001", "lake.level", "address = 411175", ("holding", 11174)),
        ("from_40001", "P1.primed", "address = 10003", ("discrete", 2)),
        ("from_40001", "P1.motor.run", "address = 17", ("coil", 16)),
        ("from_40001", "P1.motor.run", 'address = 16385, table = "coil"', ("coil", 16384)),
    ],
)
def test_a_manuals_numbering_becomes_the_address_on_the_wire(numbering, tag, keys, place):
    points = points_of(f'{rack(numbering)}[io.points]\n"{tag}" = {{ {keys} }}')
    assert (points[tag].table, points[tag].address) == place
    assert len(set(cells_of(points.values()))) == len(cells_of(points.values()))


def test_tags_go_to_the_device_that_claims_them_and_only_racks_get_a_watchdog():
    points = points_of(
        f"""{rack()}
        [io.devices.east]
        host = "10.0.0.6"
        tags = ["C.*", "P[56].*"]
        [io.devices.gauges]
        protocol = "rtu"
        serial_port = "/dev/ttyUSB0"
        type = "int16"
        [io.points]
        "P5.vibration".device = "gauges"
        """
    )
    devices = [points[tag].device for tag in ("P4.primed", "P5.primed", "C.local", "P5.vibration")]
    assert devices == ["rack", "east", "east", "gauges"]
    assert points["P5.vibration"].type == "int16"
    assert [tag for tag in points if tag.endswith("heartbeat")] == ["rack.heartbeat", "east.heartbeat"]


POINTS = f"{rack()}[io.points]\n"
FROM_40001 = f"{rack('from_40001')}[io.points]\n"


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (f'{POINTS}"lake.level".address = 4\n"well.level".address = 5', "well.level.*overlaps lake.level"),
        (f'{POINTS}"lake.levle".address = 4', "no such tag; did you mean 'lake.level'"),
        (f"{POINTS}lake.level = {{ address = 4 }}", 'quotes.*"lake.level"'),
        (f'{POINTS}"lake.level".device = "gauge"', "no device 'gauge'; choose from rack"),
        (f'{POINTS}"lake.level".address = 65535', "lake.level.*past the end"),
        (f'{POINTS}"lake.level".table = "coil"', "lake.level.*use input or holding"),
        (f'{POINTS}"P1.motor.run".table = "input"', "P1.motor.run.*use coil or holding"),
        (f'{POINTS}"P1.motor.run".invert = true', "P1.motor.run.*take no invert"),
        (f'{POINTS}"P1.primed".bit = 3', "P1.primed.*one bit of a register"),
        (f'{POINTS}"lake.level".loop_raw = [4, 20]', "both loop_raw and loop_span"),
        (f'{POINTS}"lake.level" = {{ type = "int16", no_value = [70000] }}', "does not fit int16"),
        (f'{FROM_40001}"lake.level".address = 20001', "lake.level.*in no table"),
        (f'{FROM_40001}"lake.level" = {{ address = 40001, table = "input" }}', "holding, not input"),
        (
            f'{FROM_40001}"P1.primed" = {{ address = 40009, bit = 0 }}\n'
            '"P1.motor.run" = { address = 40009, bit = 1 }',
            "overlaps",
        ),
        (f'{rack("from_1")}[io.points]\n"lake.level".address = 0', "counts from 1"),
        ('[io.devices.rack]\nhost = "plc"\n[io.points]\n"lake.level".address = 40001', "set numbering"),
        (f'{rack()}tags = ["P9.*"]', "io.devices.rack.tags.*matches no tag"),
        (f'{rack()}tags = ["P1.*"]\n[io.devices.b]\nhost = "b"\ntags = ["*.flow"]', "rack also claims P1"),
        (f'{rack()}[io.devices.twin]\nhost = "10.0.0.5"', "both unit 1 at 10.0.0.5:502"),
        ('[io.devices.rack]\nprotocol = "rtu"', "io.devices.rack.*needs serial_port"),
        ('[io.devices.rack]\nserial_port = "/dev/ttyS0"', 'no use with protocol = "tcp"'),
        ('[io.devices.rack]\nhost = "plc:502"', "port goes in its own key"),
    ],
)
def test_a_mistake_in_the_map_is_refused_when_the_file_is_loaded(text, said):
    with pytest.raises(InputError, match=re.compile(said, re.DOTALL)):
        edited_station(append=text)


def test_iolist_prints_addresses_from_zero_whatever_the_file_counts_from(cli, tmp_path):
    path = tmp_path / "station.toml"
    point = '"lake.level" = { address = 40101, type = "int16", scale = 0.001 }'
    path.write_text(edited_text(append=f"{rack('from_40001')}unit_id = 7\n[io.points]\n{point}"))
    header, first, *rest = csv.reader(io.StringIO(cli("iolist", "--station", path).out))
    assert header[:5] == ["tag", "unit_id", "table", "address", "type"]
    assert first[:5] == ["lake.level", "7", "holding", "100", "int16"]
    assert {len(row) for row in rest} == {len(header)}


def test_the_manuals_example_is_a_valid_map():
    page = (Path(__file__).parents[2] / "docs" / "modbus.md").read_text(encoding="utf-8")
    points = points_of(re.search(r"```toml\n(.*?)```", page, re.DOTALL)[1])
    assert (points["river.level"].device, points["river.level"].address) == ("gauges", 11174)
