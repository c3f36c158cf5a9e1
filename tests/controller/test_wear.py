import sys

from pumphouse.controller.history.queries import History
from pumphouse.controller.wear import WearWatch


def test_a_diagnosis_that_cannot_be_started_leaves_the_trend_unknown(tega, tmp_path, monkeypatch, caplog):
    monkeypatch.setattr(sys, "executable", str(tmp_path / "removed"))
    watch = WearWatch(tega, History(tmp_path))
    assert (watch("P1"), watch("P2")) == (None, None)
    assert caplog.text.count("could not be worked out") == 1
