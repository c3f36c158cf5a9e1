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
        values: dict[str, float] = {}
        try:
            if returning:
                await link.flush(self.device.unit_id, self._reads[0])
            await self._read_blocks(link, self._reads, values)
            if self.outputs:
                await self._mind_the_rack(link, values, returning)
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

    async def _read_blocks(self, link: Link, blocks: list[Block], values: dict[str, float]) -> None:
        for block in blocks:
            try:
                block.unpack(await link.read(self.device.unit_id, block), values)
            except RefusedError as error:
                self._complain(f"refuses to read {_place(block)}: {error}")

    async def _mind_the_rack(self, link: Link, values: dict[str, float], returning: bool) -> None:
        beat, expired = values.pop(f"{self.name}.heartbeat", None), values.pop(f"{self.name}.expired", None)
        if beat is None or expired is None:
            raise NoAnswerError("its watchdog cannot be read; check the addresses of heartbeat and expired")
        self.heartbeat.hear(int(beat), time.monotonic())
        may_have_restarted = returning or beat == 0
        if may_have_restarted or not self._has_written:
            read_back: dict[str, float] = {}
            await self._read_blocks(link, self._writes, read_back)
            if len(read_back) < len(self.outputs):
                raise NoAnswerError("its outputs cannot be read back; check their addresses")
            # A restart drops the outputs, and writing them again would start motors cold.
            self._lost_outputs = self._was_energised and not any(read_back.values())
            if not self._has_written:
                values.update(read_back)
        self.expired = bool(expired) or self._lost_outputs

    def _complain(self, complaint: str) -> None:
        if complaint not in self._complaints:
            self._complaints.add(complaint)
            log.warning("%s at %s %s", self.name, self.device.endpoint, complaint)


def _place(block: Block) -> str:
    last = block.address + block.count - 1
    return f"{block.table} {block.address} to {last}, counted from 0 ({block.tags[0]} onwards)"
