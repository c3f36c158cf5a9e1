"""Tag names, spelt once at start-up and not on every scan."""


class ValveTags:
    def __init__(self, name: str, verb: str = "open") -> None:
        self.name = name
        self.drive = f"{name}.{verb}"
        self.opened = f"{name}.opened"
        self.closed = f"{name}.closed"
        self.seal = f"{name}.seal"
        self.sealed = f"{name}.sealed"


class PumpTags:
    def __init__(self, pump: str, group: str, resistor_steps: int) -> None:
        self.motor = f"{pump}.motor.run"
        self.resistor = [f"{pump}.motor.step{step}" for step in range(1, resistor_steps)]
        self.short = f"{pump}.motor.short"
        self.running = f"{pump}.motor.running"
        self.shorted = f"{pump}.motor.shorted"
        self.relay_ok = f"{pump}.motor.ok"
        self.water = f"{group}.water.open"
        self.water_flow = f"{group}.water.flow"
        self.lube = f"{pump}.lube.run"
        self.lube_flow = f"{pump}.lube.flow"
        self.air = f"{pump}.air.open"
        self.vent = f"{pump}.vent.open"
        self.primed = f"{pump}.primed"
        self.discharge = ValveTags(f"{pump}.discharge", "release")
        self.flow = f"{pump}.flow"
        self.speed = f"{pump}.speed"
        self.suction_pressure = f"{pump}.suction.pressure"
        self.discharge_pressure = f"{pump}.discharge.pressure"
        self.power = f"{pump}.power"
        self.current = f"{pump}.current"
        self.bearing = f"{pump}.bearing.temperature"
        self.vibration = f"{pump}.vibration"
