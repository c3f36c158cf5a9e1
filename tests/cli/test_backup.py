from pumphouse.controller.history.queries import History


def test_a_backup_holds_the_journal_and_never_overwrites(cli, tmp_path):
    data, copy = tmp_path / "data", tmp_path / "copy.sqlite"
    cli("simulate", "--from", "2024-06-01 00:00", "--to", "2024-06-01 01:00", "--data", data)
    assert cli("backup", "--data", data, copy).code == 0
    assert History(copy).span() == History(data).span() is not None
    assert "already exists" in cli("backup", "--data", data, copy).err


def test_a_folder_with_no_journal_or_a_place_that_cannot_be_written_gets_a_message(cli, tmp_path):
    assert cli("backup", "--data", tmp_path, tmp_path / "copy.sqlite").code == 2
    cli("simulate", "--from", "2024-06-01 00:00", "--to", "2024-06-01 00:10", "--data", tmp_path / "data")
    assert cli("backup", "--data", tmp_path / "data", tmp_path / "no/copy.sqlite").code == 2
