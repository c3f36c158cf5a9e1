"""`curve scale`, `predict`, `test` and `plot`."""

import json
import re
import tomllib

import pytest

from tests.support import edited_text

GUARANTEE = ("--flow", 12, "--head", 10, "--efficiency", 0.8, "--speed", 1000)


def test_the_tega_model_steps_up_to_the_real_pump(cli):
    model = ("--flow", 13.5, "--head", 3.5, "--efficiency", 0.8, "--speed", 688)
    command = ("curve", "scale", *model, "--to-speed", 135, "--size-ratio", 5.24, "--json")
    plain, stepped = cli(*command).json, cli(*command, "--step-up").json
    assert (plain["flow_m3_min"], plain["head_m"]) == pytest.approx((381.1, 3.700), rel=2e-4)
    assert (stepped["efficiency"], stepped["head_m"]) == pytest.approx((0.8685, 4.017), rel=2e-4)


def test_a_model_is_tested_at_the_suction_head_of_equal_sigma(cli):
    point = ("--flow", 400, "--head", 4.2, "--speed", 135, "--suction-head", -5.4)
    found = cli("curve", "scale", *point, "--to-speed", 135 * (3.5 / 4.2) ** 0.5, "--json").json
    assert found["suction_head_m"] == pytest.approx(-6.2, abs=0.05)


def test_a_whole_table_scales_into_a_block(cli, tmp_path):
    path = tmp_path / "pump.csv"
    path.write_text("At 1000 rpm\nQ (m3/min),H (m),P (kW),NPSH (m)\n0,16,16,4\n8,12,24,4\n16,4,32,8\n")
    block = cli("curve", "scale", path, "--to-speed", 500, "--json").json["block"]
    assert tomllib.loads(block)["pump_types"]["main"]["curve"] == {
        "flow_m3_min": [0, 4, 8],
        "head_m": [4, 3, 1],
        "shaft_kw": [2, 3, 4],
        "npsh_required_m": [1, 1, 2],
    }


def test_idas_pump_is_predicted_from_its_blades(cli):
    geometry = ("--radius", 0.055, "--area", 0.011566, "--inlet-angle", 27.3, "--exit-angle", 49.35)
    found = cli("curve", "predict", "--speed", 1450, *geometry, "--json").json
    best, effects = found["best"], found["effects"]
    assert (best["flow_m3_min"], best["head_m"]) == pytest.approx((1.96, 3.13), abs=0.006)
    assert effects["twice as rough"]["flow_m3_min"] / best["flow_m3_min"] == pytest.approx(0.946, abs=0.002)
    assert effects["exit angle -5°"]["head_m"] < best["head_m"] < effects["exit angle +5°"]["head_m"]
    holds = [point["model_holds"] for point in found["table"]]
    assert (holds[0], holds[4], holds[-1]) == (False, True, False)


def test_the_impeller_designed_for_a_duty_delivers_it(cli):
    duty = ("curve", "predict", "--speed", 135, "--flow", 400, "--head", 4.2)
    best = cli(*duty, "--json").json["best"]
    assert (best["flow_m3_min"], best["head_m"]) == pytest.approx((400, 4.2))
    assert "[pump_types.main.impeller]" in cli(*duty).out


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (("predict", "--speed", 1450, "--flow", 1, "--head", 80), "choose a speed from"),
        (("predict", "--speed", 1450, "--flow", 1), "give either"),
        (("scale", "--flow", 1, "--head", 1, "--to-speed", 5), "--speed"),
        (("scale", "--flow", 1, "--head", 1, "--step-up"), "--efficiency"),
        (("scale", "--flow", 1, "--head", 1, "--efficiency", 80), "such as 0.8"),
        (("plot", "--out", "station.toml"), ".html"),
    ],
)
def test_a_request_that_cannot_be_met_names_the_mend(cli, arguments, words):
    outcome = cli("curve", *arguments)
    assert (outcome.code, words in outcome.err) == (2, True)


@pytest.fixture
def judged(cli, tmp_path):
    def run(text, *options):
        (tmp_path / "site.csv").write_text(text, encoding="utf-8")
        return cli("curve", "test", tmp_path / "site.csv", "--json", *options)

    return run


def readings(head_share=1.0, power_share=1.0, flows=(9, 11, 13, 15)):
    """A pump that would just meet the guarantee, read at 960 rpm with its gauges 0.5 m apart."""
    lines = ["Flow (m3/h),Suction (kPa),Discharge (kPa),Input power (kW),Speed (rpm)"]
    for flow in flows:
        head_m = head_share * (16 - flow / 2)
        input_kw = power_share * 9.789 * flow / 60 * head_m / 0.8 / 0.9
        discharge_kpa = -20 + 9.789 * (head_m * 0.96**2 - 0.5)
        lines.append(f"{60 * flow * 0.96:.2f},-20,{discharge_kpa:.2f},{input_kw * 0.96**3:.3f},960")
    return "\n".join(lines), *GUARANTEE, "--gauge-height", 0.5, "--drive-efficiency", 0.9


def test_readings_are_brought_to_rated_speed(judged):
    found = judged(*readings()).json
    point = found["table"][1]
    assert (point["flow_m3_min"], point["head_m"], point["efficiency"]) == pytest.approx(
        (11, 10.5, 0.8), rel=1e-3
    )
    assert (found["passed"], found["head_deviation"]) == (True, pytest.approx(0, abs=1e-3))


@pytest.mark.parametrize(
    ("changes", "passed"),
    [
        ({"head_share": 0.96}, True),
        ({"head_share": 0.93}, False),
        ({"head_share": 1.08}, False),
        ({"power_share": 1.04}, True),
        ({"power_share": 1.07}, False),
        ({"flows": (4, 6)}, None),
        ({"flows": (11.8,)}, True),
    ],
)
def test_the_verdict_follows_the_tolerances(judged, changes, passed):
    assert judged(*readings(**changes)).json["passed"] is passed


def test_a_tolerance_is_a_setting(judged):
    assert judged(*readings(head_share=0.93), "--head-tolerance", 0.08).json["passed"]


@pytest.mark.parametrize(
    ("device", "flow_m3_s"),
    [
        (("weir", "--weir-width", 1.5), 0.2469),
        (("notch",), 0.02504),
        (("venturi", "--pipe-bore", 0.3, "--throat", 0.15), 0.03542),
        (("pitot", "--pipe-bore", 0.5), 0.3889),
    ],
)
def test_flow_comes_from_each_device(judged, device, flow_m3_s):
    found = judged("Reading (mm),Total head (m)\n200,10\n", *GUARANTEE, "--flow-by", *device).json
    assert found["table"][0]["flow_m3_min"] == pytest.approx(60 * flow_m3_s, rel=5e-4)


def test_a_vacuum_gauge_and_unequal_bores_add_to_the_head(judged):
    text = "Flow (m3/s),Vacuum (mmHg),Delivery (kgf/cm2)\n0.2,147,0.7\n"
    found = judged(text, *GUARANTEE, "--suction-bore", 0.4, "--discharge-bore", 0.3).json
    assert found["table"][0]["head_m"] == pytest.approx(2.002 + 7.013 + 0.408 - 0.129, abs=0.002)


def test_the_station_file_supplies_the_guarantee_and_the_motor(judged):
    found = judged("Flow (m3/min),Head (m),Motor power (kW)\n350,4.8,367\n450,3.35,334\n").json
    assert (found["guarantee"]["flow_m3_min"], found["table"][0]["shaft_kw"]) == (
        400,
        pytest.approx(331, abs=0.1),
    )


@pytest.mark.parametrize(
    ("text", "options", "words"),
    [
        ("Flow (l/s),Head (m),Power (kW)\n200,10,30\n", GUARANTEE, "--drive-efficiency"),
        ("Weir (mm),Head (m)\n200,10\n", GUARANTEE, "--flow-by"),
        ("Weir (mm),Head (m)\n200,10\n", (*GUARANTEE, "--flow-by", "weir"), "--weir-width"),
        ("Flow (l/s),Head (m),Speed (rpm)\n200,10,950\n", GUARANTEE[:4], "--speed"),
        ("Flow (l/s),Suction (bar),Discharge (bar)\n200,1,0.2\n", GUARANTEE, "line 2"),
    ],
)
def test_readings_that_leave_a_doubt_are_refused(judged, text, options, words):
    outcome = judged(text, *options)
    assert (outcome.code, words in outcome.err) == (2, True)


def plotted_lines(page):
    figures = map(json.loads, re.findall(r'Plotly\.newPlot\("plot-\d+", (.*)\)</script>', page))
    return [line for figure in figures for line in figure["data"]]


def test_the_plot_has_each_arrangement_over_its_system_curves(cli, tmp_path):
    assert cli("curve", "plot", "--out", tmp_path / "c.html", "--lift", 3.5).code == 0
    lines = {line["name"]: line for line in reversed(plotted_lines((tmp_path / "c.html").read_text("utf-8")))}
    ends = [(lines[name]["y"][0], lines[name]["x"][-1]) for name in ("Single", "Parallel", "Series")]
    assert ends == [pytest.approx(end) for end in [(7.2, 580), (7.2, 1160), (14.4, 580)]]
    assert lines["Series, system at 3.50 m"]["y"][0] == 3.5
    assert {"Efficiency", "Cavitation", "Best changeover"} <= lines.keys()


def test_lone_pumps_get_no_series_curve_and_a_name_stays_text(cli, tmp_path):
    (tmp_path / "s.toml").write_text(edited_text(('"Wet well"', '"<i>Well"'), example="wet-well"), "utf-8")
    cli("curve", "plot", "--station", tmp_path / "s.toml", "--out", tmp_path / "c.html")
    page = (tmp_path / "c.html").read_text("utf-8")
    assert "Series" not in {line["name"] for line in plotted_lines(page)}
    assert "<h1>&lt;i&gt;Well" in page
