"""One connection through pymodbus. Every way in which it can fail becomes `NoAnswerError`."""

import asyncio
import logging
from collections.abc import Awaitable, Callable, Sequence
from contextlib import suppress
from functools import partial

from pymodbus import FramerType
from pymodbus.client import AsyncModbusSerialClient, AsyncModbusTcpClient, ModbusBaseClient
from pymodbus.constants import ExcCodes
from pymodbus.exceptions import ModbusException
from pymodbus.pdu import ModbusPDU

from pumphouse.controller.fieldbus.blocks import Block
from pumphouse.plant.iopoint import BIT_TABLES
from pumphouse.plant.station.io import Device

FROM_A_GATEWAY = (ExcCodes.GATEWAY_PATH_UNAVIABLE, ExcCodes.GATEWAY_NO_RESPONSE)
READERS = {
    "coil": ModbusBaseClient.read_coils,
    "discrete": ModbusBaseClient.read_discrete_inputs,
    "holding": ModbusBaseClient.read_holding_registers,
    "input": ModbusBaseClient.read_input_registers,
}

# pymodbus logs every failed attempt, with a dump of frames. A lost device is logged once, by `Unit`.
logging.getLogger("pymodbus").setLevel(logging.CRITICAL)


class NoAnswerError(Exception):
    """The device is unreachable, silent or garbled."""


class RefusedError(Exception):
    """The device answered with a Modbus exception."""


class Link:
    def __init__(self, device: Device) -> None:
        self._device = device
        self._client: ModbusBaseClient | None = None
        # Frames on a serial line are told apart by three and a half characters of silence.
        self._silence_s = max(38.5 / device.baud, 0.00175) if device.protocol == "rtu" else 0

    async def read(self, unit_id: int, block: Block) -> Sequence[int]:
        reader = READERS[block.table]
        reply = await self._ask(
            lambda client: reader(client, block.address, count=block.count, device_id=unit_id)
        )
        words, expected = reply.registers, block.count
        if block.table in BIT_TABLES:
            words, expected = list(reply.bits), (block.count + 7) // 8 * 8
        if len(words) != expected:
            self.close()
            raise NoAnswerError("a reply of the wrong length")
        return words

    async def write(self, unit_id: int, block: Block, words: list[int]) -> None:
        request: Callable[[ModbusBaseClient], Awaitable[ModbusPDU]]
        if block.table == "coil":
            request = partial(
                ModbusBaseClient.write_coils,
                address=block.address,
                values=list(map(bool, words)),
                device_id=unit_id,
            )
        elif block.count == 1:
            request = partial(
                ModbusBaseClient.write_register, address=block.address, value=words[0], device_id=unit_id
            )
        else:
            request = partial(
                ModbusBaseClient.write_registers, address=block.address, values=words, device_id=unit_id
            )
        await self._ask(request)

    async def flush(self, unit_id: int, block: Block) -> None:
        """Clear late replies out of the way, since RTU frames do not say which request they answer.

        A read, which is thrown away, shows that the device is back. Replies come in order, so once an echo
        request is answered or refused, none is left. If a device ignores echoes, the wait does the same job.
        """
        if self._device.protocol != "tcp":
            with suppress(RefusedError):
                await self.read(unit_id, block)
            with suppress(RefusedError, NoAnswerError):
                await self._ask(lambda client: client.diag_query_data(b"PH", device_id=unit_id))

    def close(self) -> None:
        if self._client:
            self._client.close()
        self._client = None

    async def _ask(self, request: Callable[[ModbusBaseClient], Awaitable[ModbusPDU]]) -> ModbusPDU:
        client = self._client if self._client and self._client.connected else await self._connect()
        if self._silence_s:
            await asyncio.sleep(self._silence_s)
        try:
            reply = await request(client)
        except (ModbusException, OSError):
            self.close()  # a hung connection still looks connected, and may yet deliver this reply
            raise NoAnswerError(f"no reply within {self._device.timeout_s:g} s") from None
        if not reply.isError():
            return reply
        if reply.exception_code in FROM_A_GATEWAY:
            raise NoAnswerError("its gateway cannot reach it")
        raise RefusedError(f"Modbus exception {reply.exception_code}")

    async def _connect(self) -> ModbusBaseClient:
        self.close()
        self._client = client = _new_client(self._device)
        try:
            connected = await client.connect()
        except (
            Exception
        ) as error:  # pyserial lets termios errors through, and a bad host name is a UnicodeError
            raise NoAnswerError(f"cannot open it: {error}") from None
        if not connected:
            raise NoAnswerError("cannot connect")
        return client


def _new_client(device: Device) -> ModbusBaseClient:
    """Retrying and reconnecting are ours: pymodbus gives up after a failed first attempt."""
    if device.serial_port:
        return AsyncModbusSerialClient(
            device.serial_port,
            baudrate=device.baud,
            parity=device.parity,
            stopbits=device.stop_bits,
            timeout=device.timeout_s,
            retries=0,
            reconnect_delay=0,
        )
    return AsyncModbusTcpClient(
        str(device.host),
        port=device.port,
        framer=FramerType.SOCKET if device.protocol == "tcp" else FramerType.RTU,
        timeout=device.timeout_s,
        retries=0,
        reconnect_delay=0,
    )
