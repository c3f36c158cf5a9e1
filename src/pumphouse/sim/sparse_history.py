"""History whose samples are further apart than a station's one second."""

from collections.abc import Sequence
from pathlib import Path

from pumphouse.controller.history.queries import History
from pumphouse.controller.history.trends import Trend


class SparseHistory(History):
    """Its trends have no steps shorter than the spacing, which would show as gaps."""

    def __init__(self, place: Path, spacing_s: float) -> None:
        super().__init__(place)
        self.spacing_s = spacing_s

    def trend(self, names: Sequence[str], from_s: float, to_s: float, points: int = 600) -> Trend:
        return super().trend(names, from_s, to_s, max(1, min(points, int((to_s - from_s) / self.spacing_s))))
