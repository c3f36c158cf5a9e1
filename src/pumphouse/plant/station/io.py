"""`[io]`: the Modbus devices, and where each signal sits on them."""

from pumphouse.plant.station.section import Seconds, Section


class Io(Section):
    watchdog_s: Seconds = 20
