"""Which pumps a fault has touched, so that the controller may fairly leave them standing."""

from collections.abc import Collection, Iterable

from pumphouse.plant.station import Station
from pumphouse.sim.physics.faults import Fault

# These leave heat behind, which can trip a pump again after an early reset.
AFTERMATH_S = {"hot-bearing": 1800.0, "lube-loss": 1800.0, "overload": 600.0}


def touched_pumps(station: Station, faults: Iterable[Fault], joined: Collection[str]) -> dict[str, float]:
    """Each pump that these faults affect, and for how long after they end.

    `joined` names the pairs whose crossover is not shut: there, what strikes one pump strikes both.
    """
    touched: dict[str, float] = {}
    struck = set()
    for fault in faults:
        owner, _, part = fault.target.partition(".")
        struck.add("oil" if fault.name == "oil-leak" else owner)
        names: tuple[str, ...] = ()
        if owner in station.pumps:
            group = station.pumps[owner].group
            # Every start of a pair sets both of its discharge valves.
            valve = part.startswith("discharge") and part != "discharge.pressure"
            names = group.pumps if valve or group.name in joined else (owner,)
        elif owner in station.groups:
            names = station.groups[owner].pumps
        elif fault.name == "screen-clog" and not station.has("well_level"):
            names = tuple(station.pumps)  # nothing shows the well falling until they run dry
        for name in names if fault.name != "panel-local" else ():
            touched[name] = max(touched.get(name, 0.0), AFTERMATH_S.get(fault.name, 0.0))
    for name in _without_auxiliaries(station, struck):
        touched.setdefault(name, 0.0)
    return touched


def _without_auxiliaries(station: Station, struck: set[str]) -> list[str]:
    """A vacuum or oil pump is not needed while it has a sound twin."""
    no_vacuum = station.vacuum and ("vacuum" in struck or struck.issuperset(station.vacuum.pumps))
    no_oil = station.oil and (struck & {"oil", "compressor"} or struck.issuperset(station.oil.pumps))
    return [
        name
        for name, pump in station.pumps.items()
        if (no_vacuum and pump.type.priming)
        or (no_oil and pump.type.valve == "hydraulic")
        or ("supply" in struck and pump.type.seal_water)
    ]
