"""The planning process. It fetches, parses and solves, and ends when the controller does."""

import os
import pickle
import sys
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, BinaryIO

from pumphouse.controller.planner.bulletins import Bulletins
from pumphouse.controller.planner.forecast import LookAheadError
from pumphouse.controller.planner.planner import Planner
from pumphouse.controller.planner.protocol import LENGTH, Answer, Briefing, Question, framed


class Desk:
    def __init__(self, briefing: Briefing) -> None:
        self._planner, self._forecast = Planner(briefing.station), briefing.forecast
        self._bulletins = Bulletins(briefing.station, self._planner.scales, briefing.folder)

    def answer(self, question: Question) -> Answer:
        now = question.situation
        try:
            forecast = self._forecast or self._bulletins.forecast(now, question.published)
        except LookAheadError as error:
            return Answer(replace(self._planner.look(now, None), reason=error.why), lost=True)
        return Answer(self._planner.look(now, forecast), lost=False)


def _messages(pipe: BinaryIO) -> Iterator[Any]:
    while len(head := pipe.read(LENGTH.size)) == LENGTH.size:
        yield pickle.loads(pipe.read(*LENGTH.unpack(head)))


def main() -> None:
    answers, sys.stdout = sys.stdout.buffer, sys.stderr  # a stray print must not reach the pipe
    messages = _messages(sys.stdin.buffer)
    for briefing in messages:
        desk = Desk(briefing)
        for question in messages:
            answers.write(framed(desk.answer(question)))
            answers.flush()


if __name__ == "__main__":
    try:
        main()
    except BrokenPipeError:  # the controller was killed, and Python would complain again on the way out
        os._exit(0)
