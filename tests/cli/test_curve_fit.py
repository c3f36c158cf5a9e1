import csv

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from python_calamine import CalamineWorkbook

from pumphouse.plant.station import example_text, parse_station

HEADER = "Flow (m3/min),Head (m),Shaft power (kW),NPSHr (m)"
ROWS = [(250, 5.62, 338, 3.55), (300, 5.25, 335, 3.1), (400, 4.2, 323, 2.65), (500, 2.3, 262, 3.65)]
BEST = ("best_flow_m3_min", "best_head_m", "best_efficiency")


def table(header=HEADER, rows=ROWS, separator=","):
    return "\n".join([header, *(separator.join(map(str, row)) for row in rows), ""])


@pytest.fixture
def fit(cli, tmp_path):
    def run(text, *options, encoding="utf-8"):
        (tmp_path / "pump.csv").write_text(text, encoding=encoding)
        return cli("curve", "fit", tmp_path / "pump.csv", "--json", *options)

    return run


def curve_once_in_a_station(block):
    """The block in place of Tega's own curve, with regions that any curve covers."""
    text = example_text("tega").replace("[320, 480]", "[1e-5, 2e-5]").replace("[280, 550]", "[1e-5, 2e-5]")
    text = text[: text.index("[pump_types.main.curve]")] + text[text.index("[pump_types.main.losses]") :]
    return parse_station(f"{text}\n{block}").pump_types["main"].curve


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (table(), "utf-8"),
        (table("Q;H;P;NPSH\nm³/min;m;kW;m", ROWS[::-1], ";").replace(".", ","), "cp1252"),
        (table("吐出し量(m3/min)\t全揚程(m)\t軸動力(kW)\t必要NPSH(m)", separator="\t"), "cp932"),
        (table("flow_m3_min,head_m,shaft_kw,npsh_required_m"), "utf-16"),
        (
            table(
                "Capacity (gpm),TDH (ft),BHP (hp)",
                [(q * 264.172, h / 0.3048, p / 0.7457) for q, h, p, _ in ROWS],
            ),
            "utf-8",
        ),
        (
            table(
                "Q (m3/min),Q (m3/h),H (kPa),Efficiency",
                [(q, 60 * q, 9.789 * h, 9.789 * q * h / 60 / p) for q, h, p, _ in ROWS],
            ),
            "utf-8",
        ),
        ("Flow (m3/min),250,300,400,500\nHead (m),5.62,5.25,4.2,2.3\nPower (kW),338,335,323,262\n", "utf-8"),
    ],
    ids=["plain", "european", "japanese", "our-own-keys", "american", "two-flows", "on-its-side"],
)
def test_one_pump_reads_alike_however_its_table_is_written(fit, text, encoding):
    found = fit(text, encoding=encoding).json
    assert found["points"] == 4
    assert [found[key] for key in BEST] == pytest.approx([400, 4.2, 0.8486], rel=1e-3)
    assert curve_once_in_a_station(found["block"]).head_m[1:] == pytest.approx(
        [5.62, 5.25, 4.2, 2.3], rel=1e-3
    )


def test_what_was_estimated_is_said_in_the_block_and_comes_near_the_truth(fit):
    found = fit(table("Q (m3/min),H (m),P (kW)", [row[:3] for row in ROWS]), "--speed", 135).json
    assert found["specific_speed"] == pytest.approx(920, abs=0.5)
    assert all(words in found["block"] for words in ("extrapolated", "Power at 0", "All NPSH"))
    curve = curve_once_in_a_station(found["block"])
    assert (curve.head_m[0], curve.shaft_kw[0], curve.npsh_required_m[3]) == pytest.approx(
        (7.2, 365, 2.65), rel=0.12
    )


def test_a_whole_table_needs_no_estimate_and_no_warning(fit):
    found = fit(table(rows=[(0, 7.2, 365, 6), *ROWS])).json
    assert (found["estimates"], found["warnings"]) == ([], [])


@pytest.mark.parametrize(
    ("title", "speed_rpm"),
    [("Speed,135,rpm", 135), ('"At 1,450 rpm"', 1450), ("At 1,450 rpm", None), ("980 rpm or 740 rpm", None)],
)
def test_a_speed_in_the_title_is_taken_only_if_it_is_beyond_doubt(fit, title, speed_rpm):
    assert fit(f"{title}\n\n{table()}").json["speed_rpm"] == speed_rpm


def test_a_hump_is_warned_of(fit):
    assert "hump" in fit(table(rows=[(0, 5.0, 365, 6), *ROWS])).json["warnings"][0]


def test_tests_at_several_speeds_fit_one_surface(fit):
    rows = [
        (n, q * n / 1000, (12 + 0.1 * q - 0.05 * q * q) * (n / 1000) ** 2)
        for n in (800, 1000)
        for q in (0, 4, 8, 12)
    ]
    found = fit(table("Speed (rpm),Flow (m3/min),Head (m)", rows)).json
    assert found["surface"] == pytest.approx({"a": 12e-6, "b": 1e-4, "c": 0.05})
    assert found["table"][-1]["head_m"] == pytest.approx(6)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (table("Flow,Head,Power,NPSH"), "--flow-unit"),
        (table(HEADER.replace("m3/min", "m3/s")), "efficiency comes to"),
        (table("Flow (m3/min),Head A (m),Head B (m),x"), "--column head="),
        (table("Flow (m3/min),a,b,c"), "--column head=NAME"),
        (table(rows=ROWS[:1]), "2 to 400 points"),
        (table(rows=[*ROWS, (400, 3.0, 300, 3)]), "one curve to a file"),
        (table(rows=[(100, 2, 300, 3), (200, 3, 300, 3)]), "must fall"),
        (table(rows=[*ROWS, (600, -1, 200, 3)]), "line 6"),
        (
            table(
                "Q (m3/min),H (m),P (kW),Eff (%)",
                [(300, 5.25, 335, 77), (400, 4.2, 323, 85), (500, 2.3, 162, 72)],
            ),
            "line 4",
        ),
    ],
)
def test_a_doubtful_table_is_refused_with_the_place_or_the_option(fit, text, words):
    outcome = fit(text)
    assert (outcome.code, outcome.out) == (2, "")
    assert words in outcome.err


def test_the_block_never_overwrites_a_file(fit, tmp_path):
    assert fit(table(), "--out", tmp_path / "curve.toml", "--name", "主ポンプ").code == 0
    assert '[pump_types."主ポンプ".curve]' in (tmp_path / "curve.toml").read_text(encoding="utf-8")
    assert "exists already" in fit(table(), "--out", tmp_path / "curve.toml").err


cells = st.one_of(st.sampled_from(["", 0, 1e-7, 1e9]), st.integers(0, 100), st.floats(0.01, 500))


@given(st.lists(st.tuples(cells, cells, cells, cells), min_size=2, max_size=5))
@settings(suppress_health_check=[HealthCheck.function_scoped_fixture])
def test_any_numbers_give_a_block_that_loads_or_a_message(fit, rows):
    flows, heads, *others = zip(*rows, strict=True)
    rows = zip(
        sorted(flows, key=lambda x: x or 0), sorted(heads, key=lambda x: -(x or 0)), *others, strict=True
    )
    outcome = fit(table("Q (m3/h),H (m),Eff (%),NPSH (m)", rows))
    assert outcome.code == 2 or curve_once_in_a_station(outcome.json["block"]).flow_m3_min[0] == 0


@pytest.mark.parametrize(
    ("separator", "encoding"), [(None, None), (",", "utf-8-sig"), (";", "cp1252"), ("\t", "utf-16")]
)
def test_the_sulzer_table_names_its_conflict_and_fits_once_told(cli, shared, tmp_path, separator, encoding):
    path = shared / "data/sulzer_dwsim.xlsx"
    if separator:
        rows = CalamineWorkbook.from_path(path).get_sheet_by_name("Pump Data").to_python()
        mark = "," if separator == ";" else "."
        with (path := tmp_path / "again.csv").open("w", newline="", encoding=encoding) as file:
            csv.writer(file, delimiter=separator).writerows(
                [str(c).replace(".", mark) for c in row] for row in rows
            )
    refusal = cli("curve", "fit", path)
    assert refusal.code == 2
    assert "head is labelled ft, but power only balances with head in m" in refusal.err
    found = cli("curve", "fit", path, "--head-unit", "m", "--json").json
    assert found["points"] == 5
    assert [found[key] for key in BEST] == pytest.approx([1732 / 60, 44.5, 0.873], rel=2e-4)
    assert found["speed_rpm"] == (None if separator else 1450)
    assert curve_once_in_a_station(found["block"]).flow_m3_min[0] == 0


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp932"])
def test_epanets_net3_gives_either_of_its_curves(fit, shared, encoding):
    text = (shared / "data/epanet_net3.inp").read_text().replace("\n", "\r\n")
    first = fit(text, encoding=encoding)
    points = [(row["flow_m3_min"] * 264.172, row["head_m"] / 0.3048) for row in first.json["table"]]
    assert points == [pytest.approx(point, rel=1e-5) for point in [(0, 104), (2000, 92), (4000, 63)]]
    assert "--curve chooses another of this file's: 2" in first.err
    assert curve_once_in_a_station(first.json["block"]).head_m[0] == pytest.approx(31.7, abs=0.01)
    assert fit(text, "--curve", 2, encoding=encoding).json["best_head_m"] == pytest.approx(138 * 0.3048)


def test_a_bare_curves_section_needs_its_units(fit):
    assert "--flow-unit" in fit("[CURVES]\nA 100 30\n").err
    found = fit("[CURVES]\nA 100 30\n", "--flow-unit", "l/s", "--head-unit", "m").json
    assert (found["best_flow_m3_min"], found["table"][0]["head_m"]) == pytest.approx((6, 40))


def test_an_epanet_pumps_own_efficiency_curve_is_used(fit):
    network = "[PUMPS]\nP a b HEAD H\n[ENERGY]\nPump P Efficiency E\n[OPTIONS]\nUnits LPS\n[CURVES]\n"
    found = fit(network + "E 50 60\nE 100 82\nE 150 70\nH 0 40\nH 50 37\nH 100 30\nH 150 18\n").json
    assert [found[key] for key in BEST] == pytest.approx([6, 30, 0.82])


def test_a_german_table_is_read_by_its_names(fit):
    header = "Fördermenge [m³/min];Förderhöhe [m];Wellenleistung [kW];NPSH [m]"
    german = fit(table(header, separator=";").replace(".", ","), encoding="cp1252").json
    assert german["table"] == fit(table()).json["table"]


def test_the_pumps_own_efficiency_is_taken_and_not_that_of_the_whole_set(fit):
    rows = [(250, 5.62, 60, 68), (400, 4.2, 76, 85), (500, 2.3, 64, 72)]
    found = fit(table("Q (m3/min),H (m),Eta total (%),Eta pump (%)", rows)).json
    assert found["best_efficiency"] == pytest.approx(0.85, abs=0.005)
