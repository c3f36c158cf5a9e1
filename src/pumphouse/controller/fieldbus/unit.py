"""One Modbus device: what was last read from it, and whether it may be written to."""

import logging
import time
from collections.abc import Mapping, Sequence

from pumphouse.controller.fieldbus.blocks import Block, gather
from pumphouse.controller.fieldbus.heartbeat import Heartbeat
from pumphouse.controller.fieldbus.link import Link, NoAnswerError, RefusedError
from pumphouse.plant.iopoint import Point
from pumphouse.plant.station.io import Device

log = logging.getLogger(__name__)


class Unit:
    def __init__(self, name: str, device: Device, points: Sequence[Point], listen_s: float) -> None:
        self.name, self.device = name, device
        self.inputs = [point.tag for point in points if point.role in ("discrete", "analogue")]
        self.outputs = frozenset(point.tag for point in points if point.role == "output")
        self.values: dict[str, float] | None = None  # None while it does not answer
        self.expired = False
        self.heartbeat = Heartbeat(listen_s)
        self.failed_at_s: float | None = None  # on time.monotonic()

        def blocks(*roles: str, max_gap: int = device.max_gap) -> list[Block]:
            chosen = (point for point in points if point.role in roles)
            return gather(chosen, max_gap=max_gap, max_registers=device.max_registers)

        self._reads = blocks("discrete", "analogue", "heartbeat", "expired")
        self._writes = blocks("output", max_gap=0)  # what lies in a gap is not ours to write
        self._beats = blocks("heartbeat")
        self._has_written = False
        self._was_energised = False
        self._lost_outputs = False
        self._complaints: set[str] = set()

    async def read(self, link: Link) -> None:
        returning = self.values is None
        reads_back = returning or not self._has_written
        values: dict[str, float] = {}
        try:
            if returning:
                await link.flush(self.device.unit_id, self._reads[0])
            # The watchdog's state comes after the outputs, so that outputs it has just dropped are explained.
            for block in self._writes + self._reads if reads_back else self._reads:
                try:
                    block.unpack(await link.read(self.device.unit_id, block), values)
                except RefusedError as error:
                    self._complain(f"refuses to read {_place(block)}: {error}")
            if self.outputs:
                self._mind_the_rack(values, reads_back)
        except NoAnswerError as error:
            self.fail(error)
            return
        if self.failed_at_s is not None:
            log.info("%s at %s answers again", self.name, self.device.endpoint)
        self.values, self.failed_at_s = values, None

    async def write(self, link: Link, outputs: Mapping[str, bool]) -> None:
        """The heartbeat comes last, so that it vouches for outputs that have arrived."""
        energised = any(outputs[tag] for tag in self.outputs)
        if self.values is None or self.heartbeat.listening or (self._lost_outputs and energised):
            return
        try:
            for block in self._writes:
                await link.write(self.device.unit_id, block, block.pack(outputs))
            self._has_written, self._was_energised, self._lost_outputs = True, energised, False
            for block in self._beats:
                await link.write(self.device.unit_id, block, [self.heartbeat.beat()])
        except RefusedError as error:
            self._complain(f"refuses to write {_place(block)}: {error}; its watchdog will expire")
        except NoAnswerError as error:
            self.fail(error)

    def fail(self, error: BaseException) -> None:
        if self.failed_at_s is None:
            log.warning("%s at %s does not answer (%s); trying on", self.name, self.device.endpoint, error)
        self.values, self.failed_at_s = None, time.monotonic()

    def _mind_the_rack(self, values: dict[str, float], has_outputs: bool) -> None:
        beat, expired = values.pop(f"{self.name}.heartbeat", None), values.pop(f"{self.name}.expired", None)
        if beat is None or expired is None or (has_outputs and not self.outputs <= values.keys()):
            raise NoAnswerError("its outputs or its watchdog cannot be read; check their addresses")
        self.heartbeat.hear(int(beat), time.monotonic())
        if has_outputs and self._has_written:
            # A restarted rack has dropped its outputs too, and writing them again would start motors cold.
            read_back = [values.pop(tag) for tag in self.outputs]
            self._lost_outputs = self._was_energised and not any(read_back)
        self.expired = bool(expired) or self._lost_outputs

    def _complain(self, complaint: str) -> None:
        if complaint not in self._complaints:
            self._complaints.add(complaint)
            log.warning("%s at %s %s", self.name, self.device.endpoint, complaint)


def _place(block: Block) -> str:
    last = block.address + block.count - 1
    return f"{block.table} {block.address} to {last}, counted from 0 ({block.tags[0]} onwards)"
