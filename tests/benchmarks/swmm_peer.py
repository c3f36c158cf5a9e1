"""Tega's level rules, stepped from Python every second through pyswmm. It prints the lake's peak."""

import sys

from pyswmm import Links, Nodes, Simulation


def main(model):
    with Simulation(model) as simulation:
        nodes, links = Nodes(simulation), Links(simulation)
        lake, river = nodes["lake"], nodes["river0"]
        stage, series, sluice, crossed_s, peak_m, set_to = 0, False, False, 0, 0.0, None
        for _ in simulation:
            lake_m = lake.head
            lift_m = river.head - lake_m
            peak_m = max(peak_m, lake_m)
            while stage < 6 and lake_m > 1.90 + 0.04 * stage:
                stage += 1
            while stage and lake_m < 1.70 + 0.02 * (stage - 1):
                stage -= 1
            crossed_s = crossed_s + 1 if (lift_m < 3.2 if series else lift_m > 3.5) else 0
            if crossed_s >= 300:
                series, crossed_s = not series, 0
            sluice = lake_m > 1.75 and lift_m < -0.03 if sluice else lake_m > 1.85 and lift_m < -0.10
            if set_to != (stage, series, sluice):
                set_to, pumps = (stage, series, sluice), 0 if sluice else stage
                links["sluice"].target_setting = float(sluice)
                for index in range(6):
                    links[f"single{index}"].target_setting = float(not series and index < pumps)
                for index in range(3):
                    links[f"pair{index}"].target_setting = float(series and 2 * index < pumps)
    print(peak_m)


if __name__ == "__main__":
    main(sys.argv[1])
