"""What operators call the things that tags name."""

from pumphouse.controller.logic.phrase import Phrase, say

_OF_THE_STATION = {
    "lake.level": say("The lake gauge"),
    "well.level": say("The well gauge"),
    "river.level": say("The river gauge"),
    "oil.pressure": say("The oil pressure gauge"),
    "vacuum.pressure": say("The vacuum gauge"),
    "supply": say("The water supply pump"),
    "bilge": say("The bilge pump"),
    "compressor": say("The compressor"),
}
_OF_A_MACHINE = {
    "crossover": say("{owner}'s crossover valve"),
    "suction": say("{owner}'s suction valve"),
    "flow": say("{owner}'s flow meter"),
    "speed": say("{owner}'s speed gauge"),
    "suction.pressure": say("{owner}'s suction gauge"),
    "discharge.pressure": say("{owner}'s discharge gauge"),
    "power": say("{owner}'s power meter"),
    "current": say("{owner}'s ammeter"),
    "bearing.temperature": say("{owner}'s bearing thermometer"),
    "vibration": say("{owner}'s vibration sensor"),
}


def name_of(tag: str) -> Phrase | str:
    """Fit to begin a sentence. A machine's own name, or a tag with no everyday name, stays as it is.

    >>> [str(name_of(tag)) for tag in ("lake.level", "A.crossover", "V1")]
    ['The lake gauge', "A's crossover valve", 'V1']
    """
    owner, _, part = tag.partition(".")
    if tag in _OF_THE_STATION:
        return _OF_THE_STATION[tag]
    return _OF_A_MACHINE[part].about(owner=owner) if part in _OF_A_MACHINE else tag
