"""Each trainee's results, one file to an attempt, under `results/NAME/` in the data folder."""

import re
import unicodedata
from dataclasses import dataclass
from datetime import datetime
from itertools import count
from pathlib import Path

from pumphouse.plant.errors import InputError
from pumphouse.sim.trainer.scoring import Result
from pumphouse.sim.trainer.session import Session
from pumphouse.sim.trainer.snapshot import Snapshot, take_snapshot
from pumphouse.sim.trainer.stored import read_stored, stored_json

MAX_NAME = 40


@dataclass(frozen=True, slots=True)
class Record:
    trainee: str
    finished_at: str  # ISO 8601
    score: int
    passed: bool
    rewinds: int
    measures: dict[str, float]
    attempt: Snapshot  # enough to play it again


def trainee_name(text: str) -> str:
    """It names a folder.

    >>> trainee_name(" Ｓａｔｏ　Ken ")
    'Sato Ken'
    """
    name = " ".join(unicodedata.normalize("NFKC", text).split())
    if len(name) > MAX_NAME or not re.fullmatch(r"\w[\w .'’・@-]*", name):
        raise InputError(
            f"--trainee: {text[:60]!r} cannot name a folder; "
            f"use up to {MAX_NAME} letters, digits, spaces, dots, hyphens or apostrophes"
        )
    return name


def keep_result(data: Path, trainee: str, attempt: Session, result: Result, rewinds: int = 0) -> Path:
    now = datetime.now().astimezone()
    record = Record(
        trainee,
        now.isoformat(timespec="seconds"),
        result.score,
        result.passed,
        rewinds,
        dict(result.measures),
        take_snapshot(attempt, attempt.end_s),
    )
    return save_new(
        data / "results" / trainee, f"{now:%Y%m%d-%H%M%S}-{attempt.lesson.name}", stored_json(record)
    )


def read_results(data: Path, trainee: str | None = None) -> tuple[list[Record], list[str]]:
    """Oldest first, with a message for each file that cannot be read."""
    records, complaints = [], []
    for path in sorted(data.glob("results/*/*.json"), key=lambda path: path.stem):
        try:
            if trainee is None or path.parent.name.casefold() == trainee.casefold():
                records.append(read_stored(path, Record, "result"))
        except InputError as error:
            complaints.append(str(error))
    return sorted(records, key=lambda record: record.finished_at), complaints


def save_new(folder: Path, stem: str, content: bytes) -> Path:
    """Never over another file."""
    paths = (folder / (f"{stem}.json" if copy == 1 else f"{stem}-{copy}.json") for copy in count(1))
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with (path := next(path for path in paths if not path.exists())).open("xb") as file:
            file.write(content)
    except OSError as error:
        raise InputError(f"{folder}: cannot write there ({error.strerror}); give another --data") from None
    return path
