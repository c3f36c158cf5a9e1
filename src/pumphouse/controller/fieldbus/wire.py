"""The scan's wire: every Modbus device of the station, with none able to hold up the rest."""

import asyncio
import time
from collections import defaultdict
from collections.abc import Callable, Mapping

from pumphouse.controller.fieldbus.line import Line
from pumphouse.controller.fieldbus.unit import Unit
from pumphouse.controller.logic.messages import Inputs, Unusable
from pumphouse.plant.errors import InputError
from pumphouse.plant.iolist import io_list
from pumphouse.plant.iopoint import Point
from pumphouse.plant.station import Station
from pumphouse.plant.station.io import Device

LISTEN_S = 0.5
LISTEN_SCANS = 3
READ_SHARE, WRITE_SHARE = 0.7, 0.2  # of the scan period


class ModbusWire:
    """A scan waits part of its period for a line that can answer that fast, and not at all for another.

    A slower line's last reading stands until its next one arrives or times out. In `lockstep`, every scan
    waits for every line. With `watch_only`, nothing is ever written.
    """

    def __init__(
        self,
        station: Station,
        devices: Mapping[str, Device] | None = None,
        *,
        watch_only: bool = False,
        lockstep: bool = False,
    ) -> None:
        devices = devices or station.io.devices
        self._watch_only = watch_only
        self._lockstep, self._scan_s = lockstep, station.control.scan_s
        self._listen_s = max(LISTEN_S, LISTEN_SCANS * station.control.scan_s)
        points: dict[str, list[Point]] = defaultdict(list)
        for point in io_list(station):
            points[point.device].append(point)
        self._units = [Unit(name, devices[name], points[name], self._listen_s) for name in points]
        sharing: dict[tuple[str, str], list[Unit]] = defaultdict(list)
        for unit in self._units:
            # Over Modbus TCP each unit gets its own connection, so that a hung one delays no other.
            sharing[unit.device.endpoint, unit.name if unit.device.protocol == "tcp" else ""].append(unit)
        self._lines = [Line(units) for units in sharing.values()]
        self._good_at_s: dict[str, float] = {}
        self._last: tuple[float, dict[str, float]] = (0.0, {})

    async def connect(self) -> None:
        """Reach the devices that are there, and make sure that no other controller is driving them."""
        give_up_at_s = time.monotonic() + 2 * self._listen_s
        while True:
            await self._exchange(Line.start_read, READ_SHARE)
            self._mark_seen()
            if not any(map(self._is_unsettled, self._units)) or time.monotonic() > give_up_at_s:
                return
            await asyncio.sleep(self._listen_s / 20)

    async def read(self, now_s: float) -> Inputs:
        """Raises InputError if another controller is driving the plant."""
        await self._exchange(Line.start_read, READ_SHARE)
        self._mark_seen()
        values: dict[str, float] = {}
        unusable: dict[str, Unusable] = {}
        expired: frozenset[str] = frozenset()
        last_s, last_values = self._last
        for unit in self._units:
            values.update(unit.values or ())
            for tag in unit.inputs:
                if tag not in values:
                    if tag in last_values:
                        self._good_at_s[tag] = last_s
                    unusable[tag] = Unusable(
                        "stale" if unit.values is None else "bad", self._good_at_s.get(tag)
                    )
            if unit.expired and unit.values is not None:
                expired |= unit.outputs
        self._last = (now_s, values)
        return Inputs(values, unusable, expired)

    async def write(self, outputs: Mapping[str, bool]) -> None:
        # Silence is for all racks at once, or two controllers could each end up with some of them.
        contested = any(
            unit.heartbeat.listening and unit.heartbeat.has_beaten and unit.values is not None
            for unit in self._units
        )
        if outputs and not self._watch_only and not contested:
            await self._exchange(lambda line: line.start_write(outputs), WRITE_SHARE)

    async def close(self) -> None:
        """The outputs stay as they are, for the next controller or for the watchdog."""
        for line in self._lines:
            await line.close()

    async def _exchange(self, start: Callable[[Line], bool], share_of_scan: float) -> None:
        started = [line for line in self._lines if start(line)]
        if not self._lockstep:
            started = [line for line in started if line.answers_within(READ_SHARE * self._scan_s)]
        if jobs := [line.job for line in started if line.job]:
            await asyncio.wait(jobs, timeout=None if self._lockstep else share_of_scan * self._scan_s)

    def _mark_seen(self) -> None:
        for line in self._lines:
            line.mark_seen()
        for unit in self._units:
            if unit.heartbeat.has_rival and not self._watch_only:
                raise InputError(
                    f"{unit.device.endpoint}: another controller is driving this plant (the heartbeat of "
                    f"{unit.name} is live); stop it first, or add --watch-only"
                )

    def _is_unsettled(self, unit: Unit) -> bool:
        if unit.values is None:
            return unit.failed_at_s is None
        return unit.heartbeat.listening and not self._watch_only
