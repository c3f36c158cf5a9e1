"""The safety rules that need no clock, judged on one scan of the abstract plant."""

from tests.search.abstract_plant import OPEN, PUMPS, SHUT, VALVES


def broken_rule(plant, values, was_on, on, *, lasted):
    """`values` is what the logic was shown, faults included; `lasted` means that every delay had run out."""
    series = plant.position("A.crossover") != SHUT
    for pump in PUMPS:
        motor, release = f"{pump}.motor.run", f"{pump}.discharge.release"
        if motor in on and (complaint := _motor(plant, values, pump, motor not in was_on, lasted, on)):
            return complaint
        feeders = PUMPS if series else (pump,)
        if release in on and not all(f"{each}.motor.run" in on for each in feeders):
            return f"S4: {pump}'s discharge is released with a motor off"
        if release in on and not all(plant.at_speed[PUMPS.index(each)] for each in feeders):
            return f"S4: {pump}'s discharge is released below speed"
    if series and "P1.discharge.release" in on:
        return "S3: discharge 1 is released in series"
    for (valve, drive), sealed in zip(VALVES.items(), plant.sealed, strict=True):
        if sealed and drive in on:
            return f"S5: {valve} is driven against its seal"
    return None


def _motor(plant, values, pump, starting, lasted, on):
    supplies = (f"{pump}.primed", f"{pump}.lube.flow", "A.water.flow")
    if not values["emergency.ok"]:
        return f"S9: {pump} is on after an emergency stop"
    if starting:
        needs = (*supplies, "oil.pressure.ok", f"{pump}.discharge.closed", "sluice.closed", "power.ok")
        if lacking := [tag for tag in needs if not values[tag]]:
            return f"S1: {pump} starts without {lacking[0]}"
        if values[f"{pump}.speed"] < 0:
            return f"S1: {pump} starts while turning backwards"
    if lasted and (lacking := [tag for tag in supplies if not values[tag]]):
        return f"S6: {pump} runs on without {lacking[0]}"
    shared = ("A.crossover", "A.suction")
    if sorted(plant.position(valve) for valve in shared) != [SHUT, OPEN] or any(
        (VALVES[valve] in on) != (plant.position(valve) == OPEN) for valve in shared
    ):
        return f"S2: {pump} is energised while the shared valves are not at rest in an arrangement"
    if (starting or lasted) and not all(
        values[f"{valve}.opened"] or values[f"{valve}.closed"] for valve in shared
    ):
        return f"S2: {pump} is energised with a shared valve out of position"
    return None
