"""`pumphouse iolist`."""

import csv
import sys

from pumphouse.cli.options import StationOption
from pumphouse.plant.iolist import io_list
from pumphouse.plant.station import load_station

COLUMNS = ("tag", "unit_id", "table", "address", "type", "device", "role", "bit", "invert")
NUMBER_COLUMNS = ("word_order", "scale", "offset", "unit")


def iolist(station_file: StationOption = None) -> None:
    """Print every signal's Modbus address as CSV. Addresses count from 0."""
    station = load_station(station_file)
    rows = csv.writer(sys.stdout, lineterminator="\n")
    rows.writerow((*COLUMNS, *NUMBER_COLUMNS, "description"))
    for point in io_list(station):
        place = (point.tag, station.io.devices[point.device].unit_id, point.table, point.address, point.type)
        wiring = (point.device, point.role, point.bit, "yes" if point.invert else "")
        scale, offset = point.scaling.scale, point.scaling.offset
        number = [point.word_order, f"{scale:.10g}", f"{offset:.10g}", point.signal.unit]
        if point.role != "analogue":
            number = [""] * len(NUMBER_COLUMNS)
        rows.writerow((*place, *wiring, *number, point.signal.description))
