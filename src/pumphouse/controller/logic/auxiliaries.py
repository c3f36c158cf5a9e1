"""Oil, vacuum, water supply and bilge: each runs when needed, and a failed pump hands over to its twin."""

from collections.abc import Sequence

from pumphouse.controller.logic.group import GroupControl
from pumphouse.controller.logic.tick import Tick
from pumphouse.plant.station import Station

ANSWER_S = 3.0
OIL_ASSIST_S = 30.0
OIL_CHARGE_S = 60.0
VACUUM_ASSIST_S = 120.0
VACUUM_DRAWN_KPA = 3.0


class Auxiliaries:
    def __init__(self, station: Station, groups: Sequence[GroupControl]) -> None:
        self._station = station
        self._groups = groups
        self._oil_pumps = station.oil.pumps if station.oil else []
        self._vacuum_pumps = station.vacuum.pumps if station.vacuum else []
        self._vacuum_tags = [f"{name}.running" for name in self._vacuum_pumps]

    def assess(self, tick: Tick) -> None:
        """Works out what the sequences may rely on."""
        failed = tick.state.failed_auxiliaries
        for name in tick.state.running_auxiliaries:
            if tick.on(f"{name}.running"):
                if name in failed:
                    failed.remove(name)
            elif name not in failed and tick.off(f"{name}.running") and tick.held(f"{name} answer", ANSWER_S):
                failed.append(name)
        for name in failed:
            tick.alarm("auxiliary-failed", name)
        if self._station.oil:
            self._assess_oil(tick, self._station.oil.low_kpa)
        if tick.state.on_header:
            tick.vacuum_running = any(map(tick.on, self._vacuum_tags))
        if failed and all(name in failed for name in self._vacuum_pumps):
            tick.lacking.add("vacuum")
        if "supply" in tick.state.running_auxiliaries and tick.off("supply.pressure.ok"):
            tick.alarm("supply-low", "supply")
        if tick.off("supply.pressure.ok") and ("supply" in failed or tick.standing("supply.supply-low")):
            tick.lacking.add("supply")
        if tick.on("bilge.high"):
            tick.alarm("bilge-high", "bilge")

    def operate(self, tick: Tick) -> None:
        state, station = tick.state, self._station
        busy = [group for group in self._groups if not group.at_rest or group.mode(tick) == "local"]
        # A failed machine stays called, so that its alarm clears when it is mended.
        wanted = list(state.failed_auxiliaries)
        if station.oil:
            if state.charging_oil or any(group.design.valve == "hydraulic" for group in busy):
                struggling = not tick.oil_ok and tick.held("oil assist", OIL_ASSIST_S)
                wanted += self._duty(tick, self._oil_pumps, struggling)
            if tick.off("oil.cushion.ok"):
                wanted.append("compressor")
        if state.on_header:
            wanted += self._duty(tick, self._vacuum_pumps, self._vacuum_is_weak(tick))
        if "supply" in tick.lacking or any(group.design.seal_water for group in busy):
            wanted.append("supply")
        if tick.on("bilge.wet") or tick.on("bilge.high"):
            wanted.append("bilge")
        state.running_auxiliaries = list(dict.fromkeys(wanted))

    def _assess_oil(self, tick: Tick, low_kpa: float) -> None:
        # Gauge and switch back each other up: either can say no, and one alone can say yes.
        gauge_kpa = tick.values.get("oil.pressure")
        if gauge_kpa is None:
            tick.oil_ok = tick.on("oil.pressure.ok")
        else:
            tick.oil_ok = gauge_kpa >= low_kpa and not tick.off("oil.pressure.ok")
        if not tick.oil_ok:
            tick.alarm("oil-low", "oil")
            tick.state.charging_oil = True
        elif tick.state.charging_oil and tick.held("oil charged", OIL_CHARGE_S):
            tick.state.charging_oil = False
        if tick.off("oil.cushion.ok"):
            tick.alarm("cushion-low", "oil")
        if tick.standing("oil.oil-low") or tick.standing("oil.cushion-low"):
            tick.lacking.add("oil")

    def _vacuum_is_weak(self, tick: Tick) -> bool:
        drawn_kpa = self._station.water.air_pressure_pa / 1000 - tick.values.get("vacuum.pressure", 0.0)
        return drawn_kpa < VACUUM_DRAWN_KPA and tick.held("vacuum assist", VACUUM_ASSIST_S)

    def _duty(self, tick: Tick, twins: list[str], struggling: bool) -> list[str]:
        """Those already running, else the first healthy one; all of them if one runs to no effect."""
        healthy = [name for name in twins if name not in tick.state.failed_auxiliaries]
        if struggling:
            return healthy
        return [name for name in healthy if name in tick.state.running_auxiliaries] or healthy[:1]
