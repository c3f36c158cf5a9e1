"""Whether a head curve gives one flow for each head."""

from collections.abc import Sequence

# A rise smaller than this share of the head is within the scatter of a test.
SCATTER = 0.005


def hump_warning(flows_m3_min: Sequence[float], heads_m: Sequence[float]) -> str | None:
    """A warning if head ever rises with flow, whether from shut-off or out of a saddle.

    >>> hump_warning([0, 10, 20], [5.0, 5.5, 4.0])[:59]
    'the curve has an unstable hump: head rises to 5.5 m at 10 m'
    """
    risen = [i for i, head_m in enumerate(heads_m) if head_m > (1 + SCATTER) * min(heads_m[: i + 1])]
    if not risen:
        return None
    top = max(risen, key=lambda i: heads_m[i])
    return (
        f"the curve has an unstable hump: head rises to {heads_m[top]:.4g} m at {flows_m3_min[top]:.4g} "
        "m³/min before it falls. Pumps in parallel can hunt there, so keep the allowed flow above it"
    )
