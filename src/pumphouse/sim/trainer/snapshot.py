"""A moment of an attempt, as versioned JSON.

It holds the way there, and not the state: the seed and every act. So it is small, it does not change with the
simulator's insides, and restoring it brings back the trends and the event log too.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

from pydantic import Field

from pumphouse.plant.errors import InputError
from pumphouse.sim.trainer.acts import check_act
from pumphouse.sim.trainer.lesson import Lesson
from pumphouse.sim.trainer.session import MAX_ACTS, Deed, Session
from pumphouse.sim.trainer.stored import read_stored

PIECE_S = 120.0


@dataclass(frozen=True, slots=True)
class Snapshot:
    lesson: str
    fingerprint: str
    seed: int
    time_s: Annotated[float, Field(ge=0)]
    deeds: Annotated[list[Deed], Field(max_length=MAX_ACTS)]


def take_snapshot(session: Session, time_s: float) -> Snapshot:
    """Of now, or of any earlier moment. What was done at that very moment is left to be done again."""
    deeds = [deed for deed in session.deeds if deed.time_s < time_s]
    return Snapshot(session.lesson.name, session.lesson.fingerprint, session.seed, time_s, deeds)


def retrace(session: Session, snapshot: Snapshot) -> Iterator[None]:
    """Brings a new session to the snapshot's moment, a piece at a time so that a server can breathe."""
    for time_s, act in [*((deed.time_s, deed.act) for deed in snapshot.deeds), (snapshot.time_s, None)]:
        while not session.finished and session.time_s + PIECE_S < time_s:
            session.advance_to(session.time_s + PIECE_S)
            yield
        if act:
            session.act(time_s, act)
            yield
    session.advance_to(snapshot.time_s)


def restore(session: Session, snapshot: Snapshot) -> Session:
    for _ in retrace(session, snapshot):
        pass
    return session


def load_snapshot(path: Path, lesson: Lesson) -> Snapshot:
    snapshot = read_stored(path, Snapshot, "snapshot")
    if snapshot.fingerprint != lesson.fingerprint:
        raise InputError(
            f"{path}: it was taken in {snapshot.lesson[:60]!r}, with another station, start, weather "
            "or faults; give the lesson and the --station that it was taken with"
        )
    if snapshot.time_s > lesson.duration_s + lesson.station.control.scan_s:
        raise InputError(
            f"{path}: time_s: it is after the lesson's end; give a snapshot that the trainer saved"
        )
    for index, deed in enumerate(snapshot.deeds):
        try:
            if not 0 <= deed.time_s <= snapshot.time_s:
                raise InputError("its time is outside the snapshot's")
            check_act(deed.act, lesson.station)
        except InputError as error:
            raise InputError(f"{path}: deeds[{index}]: {error}") from None
    return snapshot
