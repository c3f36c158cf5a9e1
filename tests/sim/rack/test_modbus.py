from contextlib import asynccontextmanager

import pytest
from pymodbus.client import AsyncModbusTcpClient
from pymodbus.constants import ExcCodes

from pumphouse.plant.errors import InputError
from pumphouse.sim.rack.modbus import serve_rack
from tests.controller.fieldbus.rig import rack_for, well

MAPPED = """
[io.devices.rack]
host = "rack"
numbering = "from_0"
[io.points]
"lake.level" = { address = 11174, type = "int16", scale = 0.001 }
"North.power" = { address = 11176, type = "int16" }
"power.ok".address = 100
"emergency.ok".address = 102
"North.motor.run".address = 50
"South.motor.run".address = 52
"""


@asynccontextmanager
async def client_of(rack):
    async with (
        serve_rack(rack, "127.0.0.1", 0) as port,
        AsyncModbusTcpClient("127.0.0.1", port=port) as client,
    ):
        yield client


async def test_unmapped_addresses_are_refused_in_every_table():
    rack = rack_for(well(MAPPED))
    async with client_of(rack) as client:
        assert (await client.read_input_registers(11174)).registers == [1000]
        assert not (await client.read_discrete_inputs(100)).isError()
        refusals = [
            await client.read_input_registers(11174, count=3),
            await client.read_discrete_inputs(100, count=3),
            await client.read_coils(51),
            await client.read_holding_registers(1),
            await client.write_coils(50, [True] * 3),
        ]
    assert [reply.exception_code for reply in refusals] == [ExcCodes.ILLEGAL_ADDRESS] * 5
    assert not rack.plant.writes


async def test_outputs_drop_without_a_heartbeat_and_wait_until_each_is_written_off():
    rack = rack_for(well(MAPPED))
    async with client_of(rack) as client:
        await client.write_coil(50, True)
        rack.advance(15)
        await client.write_register(0, 1)
        rack.advance(15)
        await client.write_coil(50, True)  # outputs alone are no heartbeat
        assert rack.plant.outputs["North.motor.run"]
        rack.advance(5)
        assert not any(rack.plant.outputs.values())

        await client.write_coils(0, [False] * (len(rack.outputs) - 2))  # all but the motors
        await client.write_coil(50, False)
        await client.write_coil(52, True)
        assert not any(rack.plant.outputs.values())
        await client.write_coil(52, False)
        await client.write_coil(52, True)
        assert rack.plant.outputs["South.motor.run"]


async def test_devices_that_share_a_unit_id_are_each_served():
    station = well('[io.devices.a]\nhost = "a"\n[io.devices.b]\nhost = "b"\ntags = ["lake.level"]')
    assert station.io.simulated_unit_ids() == {"a": 1, "b": 2}
    async with client_of(rack_for(station)) as client:
        assert (await client.read_input_registers(0, count=2, device_id=2)).registers == [0x3F80, 0]
        assert (await client.read_input_registers(0, device_id=3)).isError()


async def test_a_port_that_is_taken_gets_a_message():
    async with serve_rack(rack_for(well()), "127.0.0.1", 0) as port:
        with pytest.raises(InputError, match=f"cannot listen on 127.0.0.1:{port}"):
            async with serve_rack(rack_for(well()), "127.0.0.1", port):
                pass
