import shlex
import subprocess

from tests.support import PUMPHOUSE, edited_text


def test_a_short_campaign_finds_no_violation(cli):
    result = cli("campaign", "--seed", 7, "--runs", 40, "--json").json
    assert (result["runs"], result["violations"]) == (40, [])
    assert result["faults_injected"] >= 40
    assert result["motor_starts"] > 100


def test_the_second_station_passes_too_and_a_seed_repeats(cli, tmp_path):
    (tmp_path / "station.toml").write_text(edited_text(example="wet-well"))
    arguments = ("campaign", "--station", tmp_path / "station.toml", "--runs", 10, "--json")
    result = cli(*arguments).json
    assert result["violations"] == []
    assert cli(*arguments).json == result


def test_a_controller_with_a_flaw_is_caught_and_the_printed_command_replays_it(cli, monkeypatch):
    monkeypatch.setattr("pumphouse.controller.logic.motor_limits.MARGIN_S", -250)
    outcome = cli("campaign", "--runs", 10)
    assert outcome.code == 1
    lines = outcome.out.splitlines()
    first = next(index for index, line in enumerate(lines) if line.startswith("VIOLATION of S7"))
    replay = cli(*shlex.split(lines[first + 1])[1:])
    assert lines[first] in replay.out
    assert "motor started" in replay.err


def test_a_run_whose_waits_are_called_off_during_a_link_loss_comes_to_an_end():
    command = [*PUMPHOUSE, "campaign", "--seed", "20261221", "--replay", "1554"]
    assert "violations: 0" in subprocess.run(command, capture_output=True, text=True, timeout=120).stdout
