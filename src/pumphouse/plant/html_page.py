"""A report as one HTML file that opens with no network. All text is shown as text, never as markup."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from html import escape
from typing import Any

# Told apart by people with any common colour blindness (Okabe and Ito).
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")

_STYLE = """
body { font: 16px/1.5 system-ui, sans-serif; color: #1b1f23; margin: 2rem 1rem }
main { max-width: 68rem; margin: auto }
h2 { margin-top: 2.5rem; border-bottom: 1px solid #d0d7de }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; margin: 1rem 0 }
th, td { text-align: left; padding: .25rem 1.5rem .25rem 0; border-bottom: 1px solid #eaeef2 }
"""


@dataclass(frozen=True, slots=True)
class Heading:
    text: str


@dataclass(frozen=True, slots=True)
class Grid:
    """A table. With no header it is a plain list of facts."""

    rows: Sequence[Sequence[object]]
    header: Sequence[str] = ()


@dataclass(frozen=True, slots=True)
class Plot:
    """A plotly figure, as a dict with `data` and `layout`. Pass users' text in it through `plot_text`."""

    figure: dict[str, Any]
    height_px: int = 440


Block = Heading | Grid | Plot | str


def plot_text(text: str) -> str:
    """Plotly reads tags such as <b> and <a> in titles and names.

    >>> plot_text("<b>R&D")
    '&lt;b&gt;R&amp;D'
    """
    return escape(text, quote=False)


def html_page(title: str, blocks: Iterable[Block]) -> str:
    """The whole page, with plotly's script inside it. A plain string is a paragraph."""
    from plotly.offline import get_plotlyjs

    body = "\n".join(_render(block, f"plot-{index}") for index, block in enumerate(blocks))
    return (
        '<!doctype html>\n<html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f"<title>{escape(title)}</title><style>{_STYLE}</style><script>{get_plotlyjs()}</script></head>\n"
        f"<body><main><h1>{escape(title)}</h1>\n{body}</main></body></html>\n"
    )


def _render(block: Block, element_id: str) -> str:
    match block:
        case Heading(text):
            return f"<h2>{escape(text)}</h2>"
        case Grid(rows, header):
            lines = [_row("th", header)] if header else []
            return f"<table>{''.join([*lines, *(_row('td', row) for row in rows)])}</table>"
        case Plot(figure, height_px):
            return _plot(figure, height_px, element_id)
    return f"<p>{escape(block)}</p>"


def _row(tag: str, cells: Sequence[object]) -> str:
    return f"<tr>{''.join(f'<{tag}>{escape(str(cell))}</{tag}>' for cell in cells)}</tr>"


def _plot(figure: dict[str, Any], height_px: int, element_id: str) -> str:
    from plotly.io.json import to_json_plotly

    layout = {"colorway": COLOURS, "margin": {"t": 40}, "hovermode": "x unified", **figure.get("layout", {})}
    config = {"displaylogo": False, "showSendToCloud": False, "responsive": True}
    # Plotly's encoder escapes "<" and "/", so no text can end the script early.
    arguments = to_json_plotly({"data": figure["data"], "layout": layout, "config": config}, engine="json")
    return (
        f'<div id="{element_id}" style="height:{height_px}px"></div>'
        f'<script>Plotly.newPlot("{element_id}", {arguments})</script>'
    )
