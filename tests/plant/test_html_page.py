import re

from pumphouse.plant.html_page import Grid, Heading, Plot, html_page

MARKUP = "</script><img src=x>"


def body_of(page):
    return page[page.rindex("<body>") :]


def test_users_text_stays_text_wherever_it_goes():
    plot = Plot({"data": [{"x": [1], "y": [2], "name": MARKUP}]})
    page = html_page(MARKUP, [MARKUP, Heading(MARKUP), Grid([[MARKUP]], header=[MARKUP]), plot])
    assert MARKUP not in page
    assert body_of(page).count("&lt;/script&gt;&lt;img src=x&gt;") == 5


def test_the_page_carries_its_own_script_and_fetches_nothing():
    page = html_page("Report", [Plot({"data": []}), Plot({"data": []})])
    assert "plotly.js v" in page
    assert not re.search(r"<(script|link)[^>]*(src|href)=", page[:400] + body_of(page))
    assert len(set(re.findall(r'<div id="([^"]+)"', body_of(page)))) == 2
