"""Every phrase and page string has its Japanese, and the catalogue holds nothing else."""

import ast
import json
import re
from pathlib import Path
from string import Formatter

import pytest

import pumphouse
from pumphouse.controller.console.language import FOLDER, catalogue

SOURCE = Path(pumphouse.__file__).parent


def python_templates(path):
    for node in ast.walk(ast.parse(path.read_bytes())):
        if isinstance(node, ast.Call) and getattr(node.func, "id", None) == "say":
            template = node.args[0]
            assert isinstance(template, ast.Constant), f"{path}:{node.lineno}: say() needs a literal"
            yield template.value


def script_templates(path):
    calls = re.finditer(r'(?<![\w.])(?<!function )t\(\s*("(?:[^"\\]|\\.)*")?', path.read_text("utf-8"))
    for call in calls:
        assert call[1], f"{path}: t() needs a literal in double quotes"
        yield json.loads(call[1])


def templates_in_use():
    """Each template, with a file that uses it."""
    readers = {".py": python_templates, ".js": script_templates}
    paths = sorted(path for path in SOURCE.rglob("*") if path.suffix in readers)
    return {template: path.relative_to(SOURCE) for path in paths for template in readers[path.suffix](path)}


@pytest.fixture(scope="module")
def in_use():
    return templates_in_use()


def placeholders(template):
    return {field[1:] for field in Formatter().parse(template) if field[1] is not None}


def test_the_search_finds_phrases_in_python_and_in_scripts(in_use):
    assert {"Sign in first", "EMERGENCY STOP", "Pair {name}"} <= in_use.keys()


def test_every_template_has_its_japanese(in_use):
    missing = [f"{path}: {json.dumps(key)}" for key, path in in_use.items() if not catalogue("ja").get(key)]
    assert not missing, "add these to a file in translations/ja:\n" + "\n".join(missing)


def test_no_translation_outlives_its_template(in_use):
    stale = sorted(catalogue("ja").keys() - in_use.keys())
    assert not stale, "remove these from translations/ja:\n" + "\n".join(stale)


def test_translations_keep_their_placeholders_and_formats():
    assert not [key for key, text in catalogue("ja").items() if placeholders(key) != placeholders(text)]


def test_no_two_entries_translate_one_template_differently():
    entries = [
        entry
        for path in FOLDER.glob("ja/*.json")
        for entry in json.loads(path.read_bytes(), object_pairs_hook=list)
    ]
    assert not [(key, text) for key, text in entries if catalogue("ja")[key] != text]
