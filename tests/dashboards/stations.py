"""Station files that strain the dashboards."""

import json

from tests.support import edited_text

ODD_NAME = '手賀沼 𠮷田 No. 2/3, "O\'Neil" #4+ (a|b) [$HOME] {{x}}'


def renamed_text(name, example="tega"):
    old = {"tega": "Tega", "wet-well": "Wet well"}[example]
    return edited_text((f'name = "{old}"', f"name = {json.dumps(name, ensure_ascii=False)}"), example=example)


def two_types_text():
    """The wet well under the odd name, with Japanese pump names, and a second type of higher head."""
    text = renamed_text(ODD_NAME, "wet-well").replace('"North"', '"北-1"')
    tables = text[text.index("[pump_types.submersible]") : text.index("[[lone_pumps]]")]
    text = text.replace('name = "South"\ntype = "submersible"', 'name = "南"\ntype = "大型 $1"')
    return text + tables.replace("submersible", '"大型 $1"').replace("[10.5,", "[11.5,")
