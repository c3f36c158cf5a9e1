"""`[pump_types.NAME.losses]`: what the pipework takes from the pump's head."""

from pumphouse.plant.station.section import NonNegative, Section


class Losses(Section):
    """Coefficients on the velocity head in the pump's bore, with the valves open."""

    suction: NonNegative
    discharge: NonNegative
    crossover: NonNegative = 0.0
