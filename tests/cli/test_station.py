import pytest

from tests.support import edited_text


@pytest.mark.parametrize(("example", "pumps"), [("tega", 6), ("wet-well", 2)])
def test_a_new_station_file_checks_with_no_warning(cli, tmp_path, example, pumps):
    assert cli("init", tmp_path / "new" / "site", "--example", example).code == 0
    found = cli("check", "--station", tmp_path / "new/site/station.toml", "--json").json
    assert (found["pumps"], found["warnings"]) == (pumps, [])


def test_init_never_overwrites(cli, tmp_path):
    (tmp_path / "station.toml").write_text("mine")
    outcome = cli("init", tmp_path)
    assert (outcome.code, (tmp_path / "station.toml").read_text()) == (2, "mine")
    assert "exists already" in outcome.err


def test_init_explains_a_folder_that_it_cannot_make(cli, tmp_path):
    (tmp_path / "file").touch()
    assert "cannot write it" in cli("init", tmp_path / "file" / "below").err


def test_an_unknown_example_lists_the_real_ones_and_makes_nothing(cli, tmp_path):
    assert "wet-well" in cli("init", tmp_path / "site", "--example", "lake").err
    assert not (tmp_path / "site").exists()


def test_check_prints_a_warning_and_still_succeeds(cli, tmp_path):
    path = tmp_path / "station.toml"
    path.write_text(edited_text(("rated_kw = 400", "rated_kw = 350")), encoding="utf-8")
    outcome = cli("check", "--station", path)
    assert outcome.code == 0
    assert "warning: pump_types.main: motor overload" in outcome.out


def test_check_refuses_a_broken_file_by_name(cli, tmp_path):
    path = tmp_path / "station.toml"
    path.write_text(edited_text(("bore_m = 1.7", "bore_m = -1")), encoding="utf-8")
    outcome = cli("check", "--station", path)
    assert outcome.code == 2
    assert str(path) in outcome.err
    assert "bore_m" in outcome.err


def test_check_builds_the_io_list(cli, tmp_path):
    path = tmp_path / "station.toml"
    path.write_text(edited_text(append='[io.points."P1.motr.run"]\naddress = 7'), encoding="utf-8")
    outcome = cli("check", "--station", path)
    assert outcome.code == 2
    assert "P1.motor.run" in outcome.err
