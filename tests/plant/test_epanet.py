"""Operating points against EPANET's own solver, which shares nothing with ours but the station's figures."""

import pytest
import wntr

from pumphouse.plant.hydraulics import station_hydraulics
from tests.support import edited_station

SUCTIONS_M = (0.8, 1.8, 3.0)
SINGLE_LIFTS_M = (0, 1, 2, 3, 4, 5)
SERIES_LIFTS_M = (2, 3.5, 5, 6.5, 8, 9.5)


class Network:
    """Many cases in one network, each between reservoirs of its own, so that EPANET runs once."""

    def __init__(self, pump, curve=None):
        self.pump, self.model = pump, wntr.network.WaterNetworkModel()
        self.model.options.hydraulic.accuracy = 1e-6
        flows_m3_s, heads_m = curve or ([flow / 60 for flow in pump.curve.flow_m3_min], pump.curve.head_m)
        self.model.add_curve("head", "HEAD", list(zip(flows_m3_s, heads_m, strict=True)))

    def add(self, case, suction_m, discharge_m, *paths):
        """A path lists its links: "pump", or a pipe's length, bore, Hazen–Williams C and loss coefficient."""
        self.model.add_reservoir(f"{case}well", suction_m)
        self.model.add_reservoir(f"{case}river", discharge_m)
        for number, links in enumerate(paths):
            inner = [f"{case}p{number}n{place}" for place in range(1, len(links))]
            for node in inner:
                self.model.add_junction(node)
            nodes = [f"{case}well", *inner, f"{case}river"]
            for place, link in enumerate(links):
                ends = (f"{case}p{number}l{place}", nodes[place], nodes[place + 1])
                if link == "pump":
                    self.model.add_pump(*ends, "HEAD", "head")
                else:
                    self.model.add_pipe(*ends, *link)

    def fitting(self, coefficient):
        return (0.01, self.pump.bore_m, 150, coefficient)

    def solve(self, folder):
        results = wntr.sim.EpanetSimulator(self.model).run_sim(file_prefix=str(folder / "net"))
        return results.link["flowrate"].iloc[0], results.node["head"].iloc[0], results.node["demand"].iloc[0]


@pytest.fixture(autouse=True)
def _in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)  # EPANET leaves its work files in the current folder


@pytest.mark.parametrize("arrangement", ["single", "parallel", "series"])
def test_operating_points_agree_with_epanet_over_a_grid_of_levels(tega, tmp_path, arrangement):
    pump, curves = tega.pump_types["main"], station_hydraulics(tega)["main"]
    network, series = Network(pump), arrangement == "series"
    second_stage = [network.fitting(pump.losses.crossover), "pump"] if series else []
    path = [
        network.fitting(pump.losses.suction),
        "pump",
        *second_stage,
        network.fitting(pump.losses.discharge),
    ]
    paths = [path, path] if arrangement == "parallel" else [path]
    lifts_m = SERIES_LIFTS_M if series else SINGLE_LIFTS_M
    cases = dict(enumerate((suction, suction + lift) for suction in SUCTIONS_M for lift in lifts_m))
    for case, levels in cases.items():
        network.add(case, *levels, *paths)

    _, heads, delivered = network.solve(tmp_path)
    for case, levels in cases.items():
        point, inlet_m = curves.point(*levels, series), heads[f"{case}p0n1"]
        assert len(paths) * point.flow_m3_s == pytest.approx(delivered[f"{case}river"], rel=0.01)
        assert point.head_m == pytest.approx(heads[f"{case}p0n2"] - inlet_m, rel=0.01)
        assert point.npsh_available_m == pytest.approx(10.0 + inlet_m - pump.impeller_top_m, rel=0.01)


def test_a_long_main_reduced_to_one_resistance_stays_near_epanet_over_the_allowed_region(tmp_path):
    station = edited_station(
        (
            "[pump_types.submersible.losses]\nsuction = 0.3\ndischarge = 4.5",
            "[[pump_types.submersible.pipework.discharge]]\ndiameter_m = 0.35\nlength_m = 300\n"
            'formula = "hazen-williams"\nroughness = 120\nfittings = ["tee", "exit"]',
        ),
        example="wet-well",
    )
    # EPANET gets the smoothed curve here, so that the reduction is the only difference.
    curves = station_hydraulics(station)["submersible"]
    network = Network(station.pump_types["submersible"], (curves.head_m.xs, curves.head_m.ys))
    lifts_m = dict(enumerate((-3, -1, 0, 2, 4, 6, 7, 8)))
    for case, lift_m in lifts_m.items():
        network.add(case, 2, 2 + lift_m, ["pump", (300, 0.35, 120, 2.5)])
    flows, _, _ = network.solve(tmp_path)
    for case, lift_m in lifts_m.items():
        assert curves.flow_m3_s(lift_m, False) == pytest.approx(flows[f"{case}p0l0"], rel=0.025)
