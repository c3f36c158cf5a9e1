"""Forecast files, and a station that is told where to find them."""

import os
from datetime import UTC, datetime

from pumphouse.controller.planner.situation import situation
from pumphouse.plant.station.planner import PlannerSettings
from pumphouse.sim.physics import Weather
from pumphouse.sim.rig import Rig

NOW_S = datetime.fromisoformat("2026-10-12T09:00:00+09:00").timestamp()
STORM_MM = [0] * 6 + [20] * 10 + [0] * 56


def with_planner(station, **settings):
    merged = station.planner.model_dump(exclude_none=True) | settings
    return station.model_copy(update={"planner": PlannerSettings.model_validate(merged)})


def hourly(header, values, first_s=NOW_S):
    stamps = (datetime.fromtimestamp(first_s + 3600 * hour, UTC) for hour in range(len(values)))
    rows = (f"{stamp.isoformat()},{value}\n" for stamp, value in zip(stamps, values, strict=True))
    return f"time,{header}\n{''.join(rows)}"


def issue(path, text, issued_s=NOW_S):
    draft = path.with_suffix(".new")
    draft.write_text(text)
    os.utime(draft, (issued_s, issued_s))
    draft.replace(path)


def at_rest(station, lake_m=1.8, river_m=3.0, time_s=NOW_S, commands=()):
    rig = Rig(station, Weather.steady(river_m, 4), lake_m=lake_m)
    rig.run_until(1)
    for command in commands:
        assert rig.command(command).done
    return situation(station, rig.logic.view(), time_s)
