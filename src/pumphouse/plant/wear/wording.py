"""A diagnosis in words."""

from collections.abc import Iterator, Sequence
from datetime import datetime, tzinfo

from pumphouse.plant.wear.diagnosis import Estimate, Finding

_SCALES = {"flow": "the best flow", "pressure": "the best head", "power": "the best point's power"}


def describe(estimate: Estimate) -> str:
    cause, high = estimate.cause, estimate.size > 0
    size, spread = abs(estimate.size), estimate.uncertainty
    amount = (
        f"{size:.2f} ± {spread:.2f} m" if cause.unit == "m" else f"{100 * size:.1f} ± {100 * spread:.1f}%"
    )
    match cause.kind, high:
        case "wear", True:
            return f"{cause.subject}'s impeller is worn: {amount} less head"
        case "pipe", True:
            return f"{cause.subject}'s pipes are rough: {amount} more loss"
        case "screen", True:
            return f"the screen is clogged: {amount} more loss with every pump running"
        case "wear", False:
            return f"{cause.subject} gives {amount} more head than the station file's curve"
        case "pipe" | "screen", False:
            place = "the intake" if cause.kind == "screen" else f"{cause.subject}'s pipework"
            return f"{place} loses {amount} less than the station file says"
    if not cause.gauged:
        return (
            f"the river, which has no gauge, stands {amount} {'below' if high else 'above'} its usual level"
        )
    text = f"the gauge {cause.subject} has drifted {'high' if high else 'low'} by {amount}"
    kind = cause.subject.rpartition(".")[2]
    drag = ", unless something drags on the shaft" if kind == "power" and high else ""
    return f"{text} of {_SCALES[kind]}{drag}" if kind in _SCALES else text


def finding_lines(finding: Finding, zone: tzinfo) -> Iterator[str]:
    if finding.rivals:
        yield "These instruments cannot tell which of these it is. The likeliest is first:"
        yield from (f"  - {describe(each)}" for each in (finding.estimate, *finding.rivals))
    else:
        text = describe(finding.estimate)
        yield f"{text[0].upper() if text.startswith('the ') else text[0]}{text[1:]}."
    since = "the start of the period"
    if finding.since_s is not None:
        since = f"about {datetime.fromtimestamp(finding.since_s, zone):%Y-%m-%d %H:%M}"
    yield f"  It showed from {since}{', and has gone since' if finding.gone else ''}."
    if finding.extra_kwh > 0:
        subject = "If it is the first, it" if finding.rivals else "It"
        yield (
            f"  {subject} takes {finding.extra_energy_ratio:.1%} "
            f"more energy for the same water, and cost {finding.extra_kwh:,.0f} kWh in this period."
        )


def limits_line(limits: Sequence[Estimate]) -> str:
    """What a clean bill of health is worth: the least fault of each kind that would show at any pump."""
    least = {each.cause.kind: each.size for each in sorted(limits, key=lambda each: each.size)}
    forms = {
        "wear": "{:.0%} less head",
        "pipe": "{:.0%} more pipe loss",
        "screen": "{:.2f} m more at the screen",
    }
    sizes = (form.format(least[kind]) for kind, form in forms.items() if kind in least)
    return f"Faults below these sizes could hide: {'; '.join(sizes)}."
