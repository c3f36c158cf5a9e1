"""What tomllib and pydantic find wrong, in the words of someone who edits the file."""

import re
import tomllib
from collections.abc import Iterable, Iterator
from difflib import get_close_matches
from typing import Any, get_args

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from pumphouse.plant.errors import InputError
from pumphouse.plant.toml_source import Key, Source, dotted

# The first whose pattern fits the faulty line, with its quoted text taken out.
_LINE_FAULTS = (
    (r"^\s*(```|~~~)", "this fence came with the copied text; delete the line, and its twin at the end"),
    (r"[“”‘’]", 'these quotation marks are curly; type straight ones (")'),
    (r"[\uff01-\uff5e、。−]", "it has full-width or typographic characters; type them as plain ASCII"),
    (r"=\s*[-+]?[\d.]+,\d+\s*$", "a number has a comma; write decimals with a point, and no thousands mark"),
    (r"=\s*$", "the value is missing; give one, or delete the line"),
    (r"^\s*(;|//)", "a comment begins with #; change the mark"),
    (r"^\s*[\w.-]+\s*:", "a key and its value are joined by =; change the colon"),
    (r"=\s*(True|TRUE|False|FALSE|[Yy]es|[Nn]o|on|off)\s*$", "write true or false, in lower case"),
    (r"[=\[,]\s*-?(\.\d|0\d+\b(?![-:])|\d+\.(?![\d]))", "write a number like 0.5, 5 or 5.0"),
    (r"=\s*-?\d[\d.]*\s*[^\W\d][\w/]*\s*$", "write the number alone; the key's name gives its unit"),
    (r"=\s*[^\s\d\[{\"'+-]", 'text needs quotation marks; write it like "this"'),
    (r"^\s*\[?[\w.]*[^\x00-\x7f]", 'a name outside ASCII needs quotation marks; write it like "this"'),
)
# By tomllib's own message: these before the line is looked at, and the others after.
_CERTAIN_FAULTS = (
    (r"overwrite|twice|Duplicate|redefine|immutable", "this key or table is given twice; keep one"),
    (r"Unescaped|hex value|Unicode scalar", "text with a backslash needs single quotes; write 'C:\\path'"),
    (r"Illegal character '\\n'|Unterminated|Expected \"'", "a quotation mark is not closed; add the other"),
)
_LIKELY_FAULTS = (
    (r"Unclosed array", "a list lacks a comma or its closing ], here or just above; add it"),
    (r"Expected '\]", "a table's name is not closed; write it like [lake] or [[pairs]]"),
    (r"Expected '='|Invalid statement", "this is no setting; write it as key = value, or begin it with #"),
)
_EXPECTED = {
    "float_type": "a number",
    "finite_number": "a finite number",
    "int_type": "a whole number",
    "bool_type": "true or false",
    "string_type": "text in quotation marks",
    "list_type": "a list in [ ], or tables under [[double brackets]]",
    "dict_type": "a table under [single brackets]",
    "model_type": "a table under [single brackets]",
    "literal_error": "{expected}",
    "enum": "{expected}",
    "greater_than": "more than {gt:g}",
    "greater_than_equal": "{ge:g} or more",
    "less_than": "less than {lt:g}",
    "less_than_equal": "{le:g} or less",
    "too_short": "at least {min_length} values",
    "too_long": "at most {max_length} values",
    "string_too_short": "text of {min_length} or more characters",
    "string_too_long": "at most {max_length} characters",
    "string_pattern_mismatch": "text in the form that the manual shows",
}
_KEY_AND_COLON = re.compile(r"([\w-]+(?:\.[\w-]+|\.\"[^\"]*\"|\[\d+\])*): (.*)", re.DOTALL)


def syntax_fault(source: Source, error: tomllib.TOMLDecodeError) -> InputError:
    cause, _, place = str(error).rpartition(" (at ")
    stated = re.search(r"line (\d+)", place)
    line = int(stated[1]) if stated else source.text.rstrip().count("\n") + 1
    bare = re.sub(r"""("[^"]*"|'[^']*')""", '""', source.text_of(line))
    complaints = [
        *(complaint for pattern, complaint in _CERTAIN_FAULTS if re.search(pattern, cause)),
        *(complaint for pattern, complaint in _LINE_FAULTS if re.search(pattern, bare)),
        *(complaint for pattern, complaint in _LIKELY_FAULTS if re.search(pattern, cause)),
        f"this is not TOML ({cause[:80].lower()}); check the brackets, commas and quotation marks",
    ]
    return source.fault(source.first_keys.get(line, ()), complaints[0], line)


def validation_fault(source: Source, model: type[BaseModel], error: ValidationError) -> InputError:
    """One fault only. A misspelt key comes first, since it also leaves the right one missing."""
    faults = error.errors(include_url=False)
    fault = next((fault for fault in faults if fault["type"] == "extra_forbidden"), faults[0])
    key = tuple(part for part in fault["loc"] if part != "[key]")
    if fault["type"] == "extra_forbidden":
        return source.fault(key, _unknown_key(source, model, key))
    if fault["type"] == "missing":
        where = f" under [{dotted(key[:-1])}]" if key[:-1] and isinstance(key[-2], str) else ""
        return source.fault(key, f"it is missing; add it{where}")
    if fault["type"] in ("value_error", "assertion_error"):
        key, complaint = _located(source, key, str(fault["ctx"]["error"]))
    else:
        # pydantic adds the name of the alternative that it tried to the place of a union.
        key = next((key[:n] for n in range(len(key), 0, -1) if key[:n] in source.lines), key)
        complaint = _wrong_value(fault, key)
    line = source.line_of(key)
    if line and re.search(r"=\s*\[(?=.*\d,\d)(?=.*\d[,;] )", source.text_of(line)):
        complaint += " (a comma separates values: write decimals with a point)"
    return source.fault(key, complaint)


def _located(source: Source, table: Key, complaint: str) -> tuple[Key, str]:
    """A check of several keys names the one to mend first, with or without a colon after it."""
    if match := _KEY_AND_COLON.fullmatch(complaint):
        parts = re.findall(r'\[(\d+)\]|"([^"]*)"|([\w-]+)', match[1])
        key = (*table, *(int(index) if index else quoted or bare for index, quoted, bare in parts))
        return key, match[2]
    key = (*table, *complaint.partition(" ")[0].split("."))
    return key if key in source.lines else table, complaint


def _wrong_value(fault: ErrorDetails, key: Key) -> str:
    value, kind = fault["input"], fault["type"]
    shown = "this value" if re.search("password|token|secret|url", dotted(key)) else _shown(value)
    if kind not in _EXPECTED:
        return f"{shown} does not fit ({fault['msg'].replace('Input', 'it')}); correct it"
    expected = _EXPECTED[kind].format_map(fault.get("ctx", {}))
    if kind == "greater_than_equal" and value <= 0 < fault["ctx"]["ge"] < 0.001:
        expected = "more than 0"
    elif kind in ("literal_error", "enum"):
        expected = expected.replace("'", '"')
    elif kind in ("float_type", "int_type", "bool_type") and isinstance(value, str):
        expected += ", with no quotation marks" + (
            " and a decimal point" if re.search(r"\d,\d", value) else ""
        )
    return f"{shown} does not fit; write {expected}"


def _shown(value: object) -> str:
    if isinstance(value, dict):
        return "a table"
    if isinstance(value, list):
        return f"a list of {len(value)}"
    if isinstance(value, str):
        return f'the text "{repr(value[:40])[1:-1]}"'
    return str(value).lower()[:40]


def _unknown_key(source: Source, model: type[BaseModel], key: Key) -> str:
    name, table = str(key[-1]), key[:-1]
    known = [name for name in _keys_of(model, table) if (*table, name) not in source.lines]
    homes = [other for other in model.model_fields if name in _keys_of(model, (other,))]
    if len(homes) == 1 and table != (homes[0],):
        return f"this key belongs under [{homes[0]}]; move it there"
    if table and name in model.model_fields and not _keys_of(model, (name,)):
        return "this key belongs at the top, above every [table]; move it there"
    close = [other for other in known if other.startswith(f"{name.lower()}_")]
    close = close or get_close_matches(name.lower()[:60], known, n=1)
    if close:
        return f"there is no such key; did you mean {close[0]}?"
    return f"there is no such key; remove it{_choices(known)}"


def _choices(names: list[str]) -> str:
    return f", or use one of {', '.join(names[:8])}{', ...' if len(names) > 8 else ''}" if names else ""


def _keys_of(model: type[BaseModel], table: Key) -> list[str]:
    models = [model]
    for part in table:
        fields = [_fields(each)[part] for each in models if part in _fields(each)]
        # What is no field is an index or the user's own name for an entry, and leaves the model as it is.
        models = list(_models_in(fields)) if fields else models
    return [name for each in models for name in _fields(each) if isinstance(name, str)]


def _fields(model: type[BaseModel]) -> dict[str | int, Any]:
    return {field.alias or name: field.annotation for name, field in model.model_fields.items()}


def _models_in(annotations: Iterable[Any]) -> Iterator[type[BaseModel]]:
    for annotation in annotations:
        if isinstance(annotation, type) and issubclass(annotation, BaseModel):
            yield annotation
        else:
            yield from _models_in(get_args(annotation))
