"""Every discrete signal at the plant's terminals, as CSV: all of them at time 0, then each change."""

import csv
from collections.abc import Mapping
from typing import TextIO

from pumphouse.plant.signals import station_signals
from pumphouse.sim.rig import Rig


class Trace:
    """Within one instant, inputs come before the outputs that they caused."""

    def __init__(self, rig: Rig, file: TextIO) -> None:
        self._rig = rig
        self._writer = csv.writer(file, lineterminator="\n")
        self._writer.writerow(("time_s", "tag", "value"))
        signals = station_signals(rig.station)
        self._tags = [
            signal.tag for kind in ("discrete", "output") for signal in signals if signal.kind == kind
        ]
        self._last: dict[str, bool] = {}
        self._write({**rig.plant.read(), **rig.plant.outputs})
        rig.observers.append(lambda scan: self._write({**rig.plant.read(), **rig.plant.outputs}))

    def _write(self, values: Mapping[str, float]) -> None:
        for tag in self._tags:
            value = bool(values[tag])
            if self._last.get(tag) is not value:
                self._last[tag] = value
                self._writer.writerow((self._rig.time_s, tag, int(value)))
