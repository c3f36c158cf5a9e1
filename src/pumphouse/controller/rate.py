"""Limits on how often something may be done."""

import time
from collections import OrderedDict
from collections.abc import Callable, Hashable

MAX_KEYS = 4096


class RateLimit:
    """A token bucket for each key. Past `MAX_KEYS`, the key that has been quiet longest is forgotten."""

    def __init__(self, burst: int, per_s: float, clock: Callable[[], float] = time.monotonic) -> None:
        self._burst = burst
        self._per_s = per_s
        self._clock = clock
        self._buckets: OrderedDict[Hashable, tuple[float, float]] = OrderedDict()

    def take(self, key: Hashable) -> float:
        """Zero if the deed is allowed; otherwise the seconds until it would be."""
        now_s = self._clock()
        tokens, at_s = self._buckets.pop(key, (self._burst, now_s))
        tokens = min(self._burst, tokens + (now_s - at_s) * self._per_s)
        allowed = tokens >= 1
        self._buckets[key] = (tokens - allowed, now_s)
        if len(self._buckets) > MAX_KEYS:
            self._buckets.popitem(last=False)
        return 0.0 if allowed else (1 - tokens) / self._per_s

    def give_back(self, key: Hashable) -> None:
        if key in self._buckets:
            tokens, at_s = self._buckets[key]
            self._buckets[key] = (tokens + 1, at_s)
