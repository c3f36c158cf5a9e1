import re
from typing import get_args

import pytest
from pydantic import BaseModel

from pumphouse.cli.app import MODULE_OF_COMMAND
from pumphouse.plant.station import Station
from tests.manual import DOCS, refreshed

README = DOCS.parent / "README.md"
PAGES = sorted(DOCS.glob("*.md"))


def anchors(path):
    headings = re.findall(r"^#+ (.*)", path.read_text(), flags=re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def keys_of(kind):
    if isinstance(kind, type) and issubclass(kind, BaseModel):
        for name, field in kind.model_fields.items():
            yield field.alias or name
            yield from keys_of(field.annotation)
    for inner in get_args(kind):
        yield from keys_of(inner)


@pytest.mark.parametrize("path", [README, *PAGES], ids=lambda path: path.name)
def test_a_page_is_current_and_its_links_resolve(path):
    page = path.read_text()
    assert refreshed(page) == page, "run python -m tests.manual"
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page):
        linked = path.parent / target if target else path
        assert linked.exists(), target
        assert not anchor or anchor in anchors(linked), f"{target}#{anchor}"


def test_the_readme_lists_every_page():
    assert [path.name for path in PAGES if f"(docs/{path.name})" not in README.read_text()] == []


def test_the_manual_names_every_key_of_the_station_file():
    words = set(re.findall(r"\w+", " ".join(path.read_text() for path in PAGES)))
    assert set(keys_of(Station)) - words == set()


@pytest.mark.parametrize("command", MODULE_OF_COMMAND)
def test_every_command_has_help_and_is_listed_as_public(cli, command):
    assert f"pumphouse {command}" in cli(command, "--help").out
    assert f"`{command}`" in (DOCS / "compatibility.md").read_text()
