"""The shipped lessons, and what a mistake in a lesson file is told."""

import re
from pathlib import Path

import pytest

from pumphouse.plant.errors import InputError
from pumphouse.sim.trainer.lesson import Lesson, load_lesson, shipped_lessons
from pumphouse.sim.trainer.operators import REACTION_S, play
from pumphouse.sim.trainer.schema import Wording
from pumphouse.sim.trainer.scoring import assess
from pumphouse.sim.trainer.session import Session
from tests.sim.trainer.drill import drill, drill_text, fault

# What each lesson's typical mistake costs.
MISSED_BY_THE_MISTAKE = {
    "first-start": {"P1.pumped_m3"},
    "second-pump": {"P1.stops"},
    "air-leak": {"P1.pumped_m3", "P1.failed_starts"},
    "rising-river": {"least_flow_m3_s"},
    "falling-river": {"pumped_m3"},
    "bearing-oil": {"pumped_m3", "failed_starts"},
    "clogged-screen": {"interventions"},
    "stuck-crossover": {"P2.pumped_m3", "pumped_m3"},
    "discharge-valve": {"backflow_m3"},
    "power-failure": {"pumped_m3"},
    "frozen-gauge": {"gravity_m3"},
    "typhoon": {"peak_lake_m"},
}


@pytest.mark.parametrize(("seed", "name"), list(enumerate(shipped_lessons())))
def test_the_model_operator_passes_while_the_idle_and_the_mistaken_fail(tega, seed, name):
    lesson = load_lesson(name, tega)
    model, idle, mistaken = (play(Session(lesson, seed), each) for each in ("model", "idle", "mistake"))

    result = assess(model, model)
    assert result.passed
    assert result.measures["refused_commands"] == result.measures["violations"] == 0
    assert model.deeds[0].time_s >= REACTION_S
    assert not assess(idle, model).passed
    result = assess(mistaken, model)
    outcomes = zip(lesson.file.objectives, result.objectives_met, strict=True)
    assert {objective.measure for objective, met in outcomes if not met} == MISSED_BY_THE_MISTAKE[name]
    assert not result.passed


def test_every_shipped_text_is_in_japanese_too():
    for file in shipped_lessons().values():
        parts = [file, *file.objectives, *file.hints]
        texts = [value for part in parts for _, value in part if isinstance(value, Wording)]
        assert len(texts) >= 6
        assert not [text.en for text in texts if text.ja.isascii()]


def test_the_lesson_written_out_in_the_manual_is_passed_by_its_model_operator_alone(tega):
    manual = (Path(__file__).parents[3] / "docs" / "training.md").read_text(encoding="utf-8")
    lesson = Lesson("manual", re.search(r"```toml\n(.*?)```", manual, re.DOTALL)[1], tega)
    runs = [play(Session(lesson, 0), each) for each in ("model", "idle", "mistake")]
    assert [assess(run, runs[0]).passed for run in runs] == [True, False, False]


@pytest.mark.parametrize(
    ("old", "new", "told"),
    [
        ("format = 1", "format = 2", "line 1: format: the file has format 2"),
        ("duration_min", "duration", "line 4: duration: there is no such key; did you mean duration_min?"),
        ('title = "Drill"', "title = 3", "line 2: title: write text in quotation marks"),
        ("lake_m = 1.95", "lake_m = 19.5", "line 7: start.lake_m: 19.5 m is outside the lake's table"),
        ("mode B manual", "mode D manual", "line 8: start.commands[1]: there is no pair or lone pump 'D'"),
        ("mode B manual", "rake-screen", "line 8: start.commands[1]: rake-screen is a field job"),
        ("[20, 4.7]", "[0, 4.7]", "line 11: weather.river_m: minute 0 follows 0"),
        ("[20, 4.7]", "[20, 47]", "line 11: weather.river_m[1]: 47 is out of range"),
        ("[[0, 4.5], [20, 4.7]]", "[4.5, 4.7]", "line 11: weather.river_m: each point is [minute, value]"),
        ("P1.pumped_m3", "P1.pumped", "line 16: objectives[0].measure: there is no measure 'P1.pumped'; did"),
        ("at_least = 1000", "", "line 14: objectives[0]: it has no limit"),
        ("A.handle == stop", "A.handle = stop", "line 21: hints[0].when: 'A.handle = stop' is no condition"),
        ("A.handle == stop", "A.handle == off", "there is no value of A.handle 'off'; choose from stop,"),
        ("A.handle == stop", "lake > 2", "there is no reading called 'lake'; did you mean lake_m?"),
        ("A.handle == stop", "lake_m > 2m", "'2m' is not a number"),
        ("A.handle == stop", "alarm P1.oil-lost", "there is no kind of alarm 'oil-lost'"),
        ("A.handle == stop", "alarm P9.lube-lost", "there is no equipment called 'P9'"),
        ("handle A first", "handle A frist", "line 24: model[0].do[0]: value must be one of: stop, first"),
        ("handle A first", "tighten-gland P9", "there is no place for tighten-gland called 'P9'"),
        ("handle A first", "inject power-loss@0", "there is no command or job 'inject'"),
    ],
)
def test_a_mistake_is_told_with_its_place(tega, old, new, told):
    with pytest.raises(InputError, match=rf"^drill\.toml.*{re.escape(told)}"):
        drill(tega, (old, new))


@pytest.mark.parametrize(
    ("entry", "told"),
    [
        (fault("air-leak", "P9"), "line 26: faults[0]: "),
        (fault("power-loss", more="at_min = 25"), "line 29: faults[0].at_min: the lesson is over by then"),
    ],
)
def test_a_fault_that_cannot_happen_is_refused(tega, entry, told):
    with pytest.raises(InputError, match=re.escape(told)):
        drill(tega, append=entry)


def test_a_starting_command_that_the_controller_refuses_is_told_with_its_reason(tega):
    with pytest.raises(InputError, match=r"line 8: start.commands\[0\]: .*A is in automatic"):
        Session(drill(tega, ("mode A manual", "handle A first")), 0)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp932"])
def test_a_lesson_saved_on_windows_reads_the_same(tega, tmp_path, encoding):
    path = tmp_path / "訓練.toml"
    path.write_bytes(
        drill_text(("Start P1.", "ポンプを始動してください")).replace("\n", "\r\n").encode(encoding)
    )
    assert load_lesson(str(path), tega).file.briefing.spoken_in("ja") == "ポンプを始動してください"


def test_a_shipped_lesson_says_so_when_it_does_not_fit_the_station(wet_well):
    with pytest.raises(InputError, match="written for Tega; adapt a copy to Wet well"):
        load_lesson("first-start", wet_well)
