"""Everything about the plant that changes, as plain data that can be saved and resumed."""

from dataclasses import dataclass, field

from pumphouse.sim.physics.faults import Fault
from pumphouse.sim.physics.ramp import Ramp


@dataclass(slots=True)
class Totals:
    """Water that runs back from the river counts against `pumped_m3` or `gravity_m3`."""

    inflow_m3: float = 0.0
    pumped_m3: float = 0.0
    gravity_m3: float = 0.0
    shaft_kwh: float = 0.0
    motor_starts: int = 0
    peak_lake_m: float = 0.0
    cavitation_s: float = 0.0  # summed over the pumps, while they deliver


@dataclass(slots=True)
class ValveState:
    opening: Ramp = field(default_factory=Ramp)  # 0 shut, 1 open
    seal: Ramp = field(default_factory=Ramp)  # 0 drained, 1 inflated
    sealed: bool = False
    torn: bool = False  # it was moved against its inflated seal
    shut_by_hand: bool = False


@dataclass(slots=True)
class BearingState:
    """Closing exponentially on `settles_c`, from `was_c` at `since_s`."""

    was_c: float
    settles_c: float
    since_s: float = 0.0


@dataclass(slots=True)
class PumpState:
    bearing: BearingState
    energised: bool = False
    speed: Ramp = field(default_factory=Ramp)  # of rated; negative in reverse
    relay_heat: Ramp = field(default_factory=Ramp)
    relay_tripped: bool = False
    bearing_oil: Ramp = field(default_factory=Ramp)
    fill: Ramp = field(default_factory=Ramp)  # of the height from the well to the casing's top
    primed: bool = False


@dataclass(slots=True)
class AuxiliaryState:
    header_kpa: Ramp
    oil_kpa: Ramp
    cushion: Ramp = field(default_factory=lambda: Ramp(1.0))
    cushion_ok: bool = True
    supply: Ramp = field(default_factory=Ramp)
    bilge: Ramp = field(default_factory=Ramp)
    bilge_wet: bool = False


@dataclass(slots=True)
class PlantState:
    """All but `time_s` is as it stood at `step_s`, when the present step began."""

    lake_m3: float
    totals: Totals
    auxiliaries: AuxiliaryState
    outputs: dict[str, bool]
    seed: int = 0
    time_s: float = 0.0
    step_s: float = 0.0
    unseen: bool = False  # an input has jumped, and no time has passed since
    drawdown_m: Ramp = field(default_factory=Ramp)  # from the lake to the well
    pumps: dict[str, PumpState] = field(default_factory=dict)
    valves: dict[str, ValveState] = field(default_factory=dict)
    seal_water: dict[str, Ramp] = field(default_factory=dict)
    faults: list[Fault] = field(default_factory=list)  # active, or still to come
    held_switches: dict[str, bool] = field(default_factory=dict)
    held_gauges: dict[str, float] = field(default_factory=dict)
