"""What each position of the handle asks for."""

from collections.abc import Iterable

from pumphouse.controller.logic.messages import Handle
from pumphouse.controller.logic.phrase import Phrase, say
from pumphouse.plant.hydraulics import Arrangement

PUMPS_AT: dict[Handle, tuple[int, ...]] = {
    "stop": (),
    "first": (0,),
    "second": (1,),
    "parallel": (0, 1),
    "series": (0, 1),
}

HANDLE_WORDS: dict[Handle, Phrase] = {
    "stop": say("stop"),
    "first": say("first pump"),
    "second": say("second pump"),
    "parallel": say("parallel"),
    "series": say("series"),
}


def arrangement_at(handle: Handle) -> Arrangement:
    return "series" if handle == "series" else "parallel"


def parallel_handle(indices: Iterable[int]) -> Handle:
    """The position that runs exactly these pumps side by side."""
    wanted = tuple(sorted(set(indices)))
    return next(handle for handle, pumps in PUMPS_AT.items() if pumps == wanted)


def without(handle: Handle, index: int) -> Handle:
    if handle == "series":
        return "stop"
    return parallel_handle(kept for kept in PUMPS_AT[handle] if kept != index)
