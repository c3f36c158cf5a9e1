"""Tables for the station file, as text to paste into it."""

from collections.abc import Iterable

from pydantic import TypeAdapter, ValidationError

from pumphouse.plant.errors import InputError
from pumphouse.plant.station.curve import CurveTable, ImpellerTable
from pumphouse.plant.station.section import Name


def curve_block(type_name: str, curve: CurveTable, comments: Iterable[str] = ()) -> str:
    """
    >>> curve = CurveTable(flow_m3_min=[0, 10], head_m=[5, 2.5], shaft_kw=[4, 6], npsh_required_m=[2, 3])
    >>> print(curve_block("main", curve, ["Made up."]), end="")
    [pump_types.main.curve]
    # Made up.
    flow_m3_min     = [0,  10]
    head_m          = [5, 2.5]
    shaft_kw        = [4,   6]
    npsh_required_m = [2,   3]
    """
    cells = {key: [f"{value:g}" for value in values] for key, values in curve}
    widths = [max(map(len, column)) for column in zip(*cells.values(), strict=True)]
    lines = [f"{key:<15} = [{', '.join(map(str.rjust, row, widths))}]" for key, row in cells.items()]
    return _block(type_name, "curve", [*(f"# {comment}" for comment in comments), *lines])


def impeller_block(type_name: str, impeller: ImpellerTable) -> str:
    values = impeller.model_dump(exclude_defaults=True)
    return _block(type_name, "impeller", [f"{key} = {value:.5g}" for key, value in values.items()])


def _block(type_name: str, table: str, lines: list[str]) -> str:
    try:
        TypeAdapter(Name).validate_python(type_name)
    except ValidationError:
        raise InputError(f"--name {type_name!r}: use 1 to 24 letters, digits, '_' or '-'") from None
    key = type_name if type_name.isascii() else f'"{type_name}"'
    return "\n".join([f"[pump_types.{key}.{table}]", *lines, ""])
