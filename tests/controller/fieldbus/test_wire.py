import asyncio

import pytest

from pumphouse.controller.logic.messages import Unusable
from pumphouse.plant.errors import InputError
from pumphouse.sim.rack.modbus import serve_rack
from tests.controller.fieldbus.rig import (
    cabled,
    outputs_with,
    rack_for,
    read_until,
    set_inputs,
    well,
    wire_to,
    wired,
)
from tests.servers import eventually
from tests.support import free_port

PROTOCOLS = ("tcp", "rtu", "rtu_over_tcp")
RUN = "North.motor.run"
RACK = '[io.devices.rack]\nhost = "rack"\n'
GAPPED = """
[io.points]
"lake.level" = { address = 11174, type = "int16", scale = 0.001 }
"North.power" = { address = 11176, type = "int16" }
"North.current" = { address = 11177, type = "int16" }
"""
TWO_RACKS = f'{RACK}[io.devices.south]\nhost = "south"\ntimeout_s = 30\ntags = ["South.*"]'


def has_lake(inputs):
    return "lake.level" in inputs.values


async def scan(wire, outputs, now_s=0.0):
    inputs = await wire.read(now_s)
    await wire.write(outputs)
    return inputs


@pytest.mark.parametrize("protocol", PROTOCOLS)
async def test_every_input_arrives_and_outputs_reach_the_plant(protocol):
    async with cabled(protocol) as (rack, _, wire):
        set_inputs(rack, {"lake.level": 2.25, "South.motor.running": True})
        inputs = await read_until(wire, has_lake)
        assert inputs.values == rack.plant.inputs | rack.plant.outputs
        await read_until(wire, lambda _: rack.plant.outputs[RUN], outputs_with(rack, RUN))
        assert rack.plant.outputs == outputs_with(rack, RUN)


async def test_outputs_are_read_back_only_until_the_first_write():
    async with wired(well()) as (rack, wire):
        assert RUN in (await scan(wire, {})).values
        assert RUN in (await scan(wire, outputs_with(rack))).values
        assert RUN not in (await wire.read(0)).values


@pytest.mark.parametrize("watch_only", [False, True])
async def test_empty_outputs_or_watching_write_nothing_not_even_a_heartbeat(watch_only):
    async with wired(well(), watch_only=watch_only) as (rack, wire):
        for _ in range(3):
            assert has_lake(await scan(wire, outputs_with(rack, RUN) if watch_only else {}))
        assert rack.devices[1].watchdog.beat_at_s is None
        assert not rack.plant.writes


async def test_bits_of_registers_carry_inverted_inputs_and_packed_outputs():
    io = f"""{RACK}numbering = "from_40001"
    [io.points]
    "power.ok" = {{ address = 30100, bit = 15 }}
    "emergency.ok" = {{ address = 30100, bit = 2, invert = true }}
    "North.motor.run" = {{ address = 40010, bit = 3 }}
    "South.motor.run" = {{ address = 40010, bit = 4 }}
    "bell.ring" = {{ address = 40011 }}
    """
    async with wired(well(io)) as (rack, wire):
        set_inputs(rack, {"power.ok": True, "emergency.ok": False})
        inputs = await scan(wire, outputs_with(rack, RUN, "bell.ring"))
        assert await rack.async_getValues(1, 4, 99) == [0x8004]
        assert (inputs.values["power.ok"], inputs.values["emergency.ok"]) == (True, False)
        assert await rack.async_getValues(1, 3, 9, 2) == [0x0008, 1]
        assert rack.plant.outputs == outputs_with(rack, RUN, "bell.ring")


@pytest.mark.parametrize(("max_gap", "reads"), [(0, {(11174, 1), (11176, 2)}), (1, {(11174, 4)})])
async def test_reads_span_a_gap_only_when_told_to(max_gap, reads):
    async with cabled("tcp", GAPPED, f'numbering = "from_0"\nmax_gap = {max_gap}') as (_, cable, wire):
        inputs = await read_until(wire, has_lake)
        asked = {(int.from_bytes(data[8:10]), int.from_bytes(data[10:12])) for data in cable.requests}
        assert {read for read in asked if read[0] > 11000} == reads
        assert not inputs.unusable


def wired_with_a_wrong_address_for(tag):
    return wired(well(f'{RACK}numbering = "from_0"\n[io.points]\n"{tag}".address = 900'), as_built=well())


async def test_an_address_that_the_device_refuses_spoils_only_its_own_request(caplog):
    async with wired_with_a_wrong_address_for("South.bearing.temperature") as (rack, wire):
        await scan(wire, {})
        inputs = await scan(wire, outputs_with(rack, RUN))
    assert inputs.unusable == {"South.bearing.temperature": Unusable("bad")}
    assert rack.plant.outputs[RUN]
    assert caplog.text.count("refuses to read input 900 to 901") == 1


async def test_a_rack_whose_watchdog_cannot_be_read_is_never_written():
    async with wired_with_a_wrong_address_for("rack.expired") as (rack, wire):
        assert not (await scan(wire, outputs_with(rack, RUN))).values
    assert not rack.plant.writes


async def test_an_open_sensor_is_bad_and_says_when_it_was_last_good():
    async with wired(well()) as (rack, wire):
        await wire.read(5)
        del rack.plant.inputs["lake.level"]
        rack.advance(0)
        await wire.read(6)
        inputs = await wire.read(7)
    assert not has_lake(inputs)
    assert inputs.unusable == {"lake.level": Unusable("bad", good_at_s=5)}


@pytest.mark.parametrize("protocol", PROTOCOLS)
async def test_a_lost_link_leaves_every_value_stale_and_polling_resumes_unaided(protocol):
    async with cabled(protocol) as (rack, cable, wire):
        await read_until(wire, has_lake, now_s=3)
        rack.plant.link_up = False
        inputs = await wire.read(4)
        assert inputs.values == {}
        assert inputs.unusable == dict.fromkeys(rack.plant.inputs, Unusable("stale", good_at_s=3))
        rack.plant.link_up, asked = True, len(cable.requests)
        await wire.write(outputs_with(rack, RUN))
        assert len(cable.requests) == asked, "wrote to a device whose read had failed"
        assert not (await read_until(wire, has_lake)).unusable


async def test_a_device_that_was_off_at_the_start_is_read_before_it_is_written():
    station, port = well(), free_port()
    rack = rack_for(station)
    async with wire_to(station, station.io.devices_at("127.0.0.1", port), lockstep=False) as wire:
        await wire.connect()
        assert (await scan(wire, outputs_with(rack, RUN))).quality("lake.level") == "stale"
        async with serve_rack(rack, "127.0.0.1", port):
            inputs = await read_until(wire, has_lake, outputs_with(rack, RUN))
            assert inputs.values[RUN] is False
            assert not rack.plant.writes


async def test_a_rack_that_restarted_does_not_get_its_motors_switched_straight_back_on():
    station, port = well(), free_port()
    before, after = rack_for(station), rack_for(station)
    running = outputs_with(before, RUN)
    async with wire_to(station, station.io.devices_at("127.0.0.1", port)) as wire:
        async with serve_rack(before, "127.0.0.1", port):
            await scan(wire, running)
        async with serve_rack(after, "127.0.0.1", port):
            await read_until(wire, lambda inputs: inputs.expired == set(running), running)
            await wire.write(running)
            assert not after.plant.writes
            assert (await scan(wire, outputs_with(after))).expired
            assert not (await scan(wire, running)).expired
            assert after.plant.outputs[RUN]


@pytest.mark.parametrize("protocol", PROTOCOLS)
async def test_a_late_reply_never_lands_on_another_requests_tags(protocol):
    # Requests of one shape follow each other, so only their order tells their RTU replies apart.
    right = {"lake.level": 3, "North.power": 5, "North.current": 7, "South.power": 9}
    io = "[io.points]\n" + "\n".join(
        f'"{tag}" = {{ address = {value}, table = "holding", type = "int16" }}'
        for tag, value in right.items()
    )
    device = f'numbering = "from_0"\ntags = {list(right)}'
    the_rest = f'[io.devices.off]\nhost = "127.0.0.1"\nport = {free_port()}\nunit_id = 2'
    async with cabled(protocol, io, device, before=the_rest) as (rack, cable, wire):
        set_inputs(rack, right)
        await read_until(wire, has_lake)
        cable.hold_when = lambda request: bytes.fromhex("03 0007 0001") in request
        await read_until(wire, lambda inputs: not has_lake(inputs))
        releasing, good_scans = asyncio.create_task(cable.release()), 0
        while good_scans < 3 or not releasing.done():
            inputs = await read_until(wire, lambda inputs: inputs.values)
            assert {tag: inputs.values.get(tag) for tag in right} == right
            good_scans += 1


async def test_only_the_rack_whose_watchdog_expired_is_listed_until_all_off_is_written():
    async with wired(well(TWO_RACKS)) as (rack, wire):
        await scan(wire, outputs_with(rack, RUN, "South.motor.run"))
        rack.devices[1].watchdog.beat(19)
        rack.advance(21)
        assert (await scan(wire, outputs_with(rack, RUN))).expired == {"South.motor.run"}
        assert not (await wire.read(0)).expired
        assert rack.plant.outputs == outputs_with(rack, RUN)


async def test_a_hung_device_holds_up_neither_the_scan_nor_the_other_devices():
    station = well(TWO_RACKS)
    rack, hung = rack_for(station), rack_for(station)
    async with serve_rack(rack, "127.0.0.1", 0) as port, serve_rack(hung, "127.0.0.1", 0) as hung_port:
        devices = station.io.devices_at("127.0.0.1", port)
        devices["south"] = station.io.devices_at("127.0.0.1", hung_port)["south"]
        async with wire_to(station, devices, lockstep=False) as wire:
            await read_until(wire, lambda inputs: not inputs.unusable)
            hung.plant.link_up = False
            async with asyncio.timeout(devices["south"].timeout_s / 2):
                for level_m in (2, 3, 4):
                    set_inputs(rack, {"lake.level": level_m})
                    await read_until(wire, lambda inputs, m=level_m: inputs.values.get("lake.level") == m)
                await read_until(wire, lambda _: rack.plant.outputs[RUN], outputs_with(rack, RUN))


async def test_a_dead_unit_on_a_shared_line_leaves_its_neighbour_working():
    io = '[io.devices.gauge]\nprotocol = "rtu_over_tcp"\ntimeout_s = 0.3\nunit_id = 9\n{place}'
    io += '\ntags = ["lake.level"]'
    async with cabled("rtu_over_tcp", io) as (rack, _, wire):
        await read_until(wire, lambda inputs: not inputs.unusable)
        del rack.devices[9]
        inputs = await read_until(wire, lambda _: rack.plant.outputs[RUN], outputs_with(rack, RUN))
        assert inputs.unusable == {"lake.level": Unusable("stale", good_at_s=0)}


async def drive(wire, outputs):
    await wire.connect()
    while True:
        await scan(wire, outputs)
        await asyncio.sleep(0.02)


@pytest.fixture
async def two_wires():
    station = well(TWO_RACKS)
    rack = rack_for(station)
    async with serve_rack(rack, "127.0.0.1", 0) as port:
        devices = station.io.devices_at("127.0.0.1", port)
        async with wire_to(station, devices) as first, wire_to(station, devices) as second:
            yield rack, first, second


async def test_a_second_controller_is_refused_before_it_writes(two_wires):
    rack, first, second = two_wires
    await scan(first, outputs_with(rack, RUN))
    driving = asyncio.create_task(drive(first, outputs_with(rack, RUN)))
    with pytest.raises(InputError, match="another controller is driving this plant"):
        await drive(second, outputs_with(rack))
    assert not driving.done()
    assert [outputs[RUN] for _, outputs in rack.plant.writes] == [True]
    driving.cancel()


async def test_a_controller_takes_over_a_heartbeat_that_has_stopped(two_wires):
    rack, first, second = two_wires
    await scan(first, outputs_with(rack, RUN))
    await second.connect()
    assert (await second.read(0)).values[RUN] is True
    await read_until(second, lambda _: not rack.plant.outputs[RUN], outputs_with(rack))


async def test_of_two_controllers_that_start_together_exactly_one_goes_on(two_wires):
    rack, *wires = two_wires
    await asyncio.gather(*(wire.read(0) for wire in wires))
    await asyncio.gather(*(wire.write(outputs_with(rack)) for wire in wires))
    tasks = [asyncio.create_task(drive(wire, outputs_with(rack))) for wire in wires]
    (refused,), (winner,) = await asyncio.wait(tasks, return_when=asyncio.FIRST_COMPLETED, timeout=60)
    assert isinstance(refused.exception(), InputError)
    rack.advance(1)
    await eventually(lambda: all(device.watchdog.beat_at_s == 1 for device in rack.devices.values()))
    assert not winner.done()
    winner.cancel()
