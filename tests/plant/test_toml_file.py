import random
import tomllib

import pytest

from pumphouse.plant.errors import InputError
from pumphouse.plant.station import example_text, load_station, parse_station
from pumphouse.plant.toml_file import MAX_BYTES
from pumphouse.plant.toml_source import Source
from tests.support import edited_text

JAPANESE = edited_text(('"Wet well"', '"手賀沼"  # 排水機場の表'), example="wet-well")


def load(tmp_path, data):
    (tmp_path / "station.toml").write_bytes(data)
    return load_station(tmp_path / "station.toml")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp932"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_a_file_opens_however_it_was_saved(tmp_path, encoding, line_end):
    assert load(tmp_path, JAPANESE.replace("\n", line_end).encode(encoding)) == parse_station(JAPANESE)


def test_an_unknown_code_page_is_harmless_in_a_comment_and_refused_in_a_name(tmp_path, wet_well):
    text = example_text("wet-well")
    assert load(tmp_path, f"# Насосная станция\n{text}".encode("cp1251")) == wet_well
    with pytest.raises(InputError, match=r"line 5: name: .*UTF-8"):
        load(tmp_path, text.replace("Wet well", "Насосная").encode("cp1251"))


def test_pasted_spaces_count_as_spaces_except_in_text():
    text = edited_text(('name = "Wet well"', 'name\u00a0=\u3000"Wet\u3000#1"'), example="wet-well")
    assert parse_station(text).name == "Wet\u3000#1"


@pytest.mark.parametrize(
    ("old", "new", "key", "mend"),
    [
        ("usual_m = 6.0", "usual_m = 6,0", "river.usual_m", "decimals with a point"),
        ("usual_m = 6.0", 'usual_m = "6.0"', "river.usual_m", "no quotation marks"),
        ("usual_m = 6.0", "usual_m = 6 m", "river.usual_m", "the number alone"),
        ("usual_m = 6.0", "usual_m = ６.0", "river.usual_m", "full-width"),
        ("usual_m = 6.0", "usual_m = nan", "river.usual_m", "finite number"),
        ("usual_m = 6.0", "usual_m = 7.0", "river.usual_m", "above highest_m"),
        ("usual_m = 6.0", "usual = 6.0", "river.usual", "did you mean usual_m?"),
        ("highest_m = 6.5", "usual_m = 6.5", "river.usual_m", "given twice"),
        ("highest_m = 6.5", "storage_k = 6.5", "river.storage_k", "belongs under [catchment]"),
        ("[river]", "[rivr]", "rivr", "did you mean river?"),
        ("[river]", "[[river]]", "river", "[single brackets]"),
        ("[8, 13]", "[8, 13,5]", "pump_types.submersible.preferred_m3_min", "decimals with a point"),
        ("[8, 13]", "[8 13]", "pump_types.submersible.preferred_m3_min", "lacks a comma"),
        ('"speed"', '"sped"', "instruments.absent[1]", '"speed"'),
        ('"flap"', "flap", "pump_types.submersible.valve", "needs quotation marks"),
        ('"flap"', "“flap”", "pump_types.submersible.valve", "curly"),
        ('"flap"', '"flap', "pump_types.submersible.valve", "not closed"),
        ('"flap"', r'"C:\Users"', "pump_types.submersible.valve", "single quotes"),
        ("rated_kw = 18.5", "rated_kw = -1", "pump_types.submersible.motor.rated_kw", "more than 0"),
        ('name = "South"', 'nme = "South"', "lone_pumps[1].nme", "did you mean name?"),
        ("high_lake_m = 3.2", "high_lake_m = 1.9", "protection.high_lake_m", "above control.first_start_m"),
        ("format = 1", "format = 2\nnew_key = 1", "format", "upgrade Pumphouse"),
        ("format = 1", "format = true", "format", "format = 1"),
    ],
)
def test_a_fault_is_one_line_with_its_place_key_and_mend(old, new, key, mend):
    line = example_text("wet-well").partition(old)[0].count("\n") + 1
    with pytest.raises(InputError) as error:
        parse_station(edited_text((old, new), example="wet-well"), "s.toml")
    assert str(error.value).startswith(f"s.toml, line {line}: {key}: ")
    assert mend in str(error.value)
    assert "\n" not in str(error.value)


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("# nothing\n", "no settings"),
        (edited_text(("format = 1", "")), "put format = 1 at the top"),
        (edited_text(("usual_m = 6.0", ""), example="wet-well"), r"line 13: river\.usual_m: it is missing"),
        ("a = " + "[" * 5000, "nests past the limit"),
        ("a" + ".a" * 5000 + " = 1", "nests past the limit"),
        ("a = " + "9" * 5000, "past the limit"),
        ("#" * (MAX_BYTES + 1), "limit of 2 MB"),
    ],
    ids=range(7),
)
def test_a_file_that_lacks_something_or_is_past_a_limit_says_so(tmp_path, text, complaint):
    with pytest.raises(InputError, match=complaint):
        load(tmp_path, text.encode())


def test_a_missing_file_and_a_folder_are_named(tmp_path):
    with pytest.raises(InputError, match=r"none\.toml: there is no such file"):
        load_station(tmp_path / "none.toml")
    with pytest.raises(InputError, match="is a folder"):
        load_station(tmp_path)


def test_keys_are_located_through_every_form_of_toml():
    text = "\n".join(
        [
            'a = """[not.a] # table',
            'b = 1 \\""""',
            "[[c]]  # [nor.this]",
            "[[c]]",
            '[c."d.e"]',
            "f.g = [",
            "  1.5,",
            "  {h = 'x', i = [[], [2]]},",
            "]",
            "j = 1979-05-27 07:32:00",
        ]
    )
    source = Source(text, "s.toml")
    assert tomllib.loads(source.text) == tomllib.loads(text)
    table = ("c", 1, "d.e")
    keys = [
        ("a",),
        ("b",),
        ("c", 0),
        ("c", 1),
        table,
        (*table, "f", "g", 0),
        (*table, "f", "g", 1, "i"),
        (*table, "j"),
    ]
    assert [source.lines.get(key) for key in keys] == [1, None, 3, 4, 5, 7, 8, 10]


def fuzz(seed, runs):
    """How many slips in the Tega file were refused. Anything but a clean refusal raises."""
    chance, refused = random.Random(seed), 0
    clean = Source(example_text("tega"), "").text
    for _ in range(runs):
        start = chance.randrange(len(clean))
        slip = chance.choice([*"\"'[]{}=,.#\n\\-0x ", "", "true", "[]", "{}", "1e999", "9" * 40, '"""'])
        try:
            parse_station(clean[:start] + slip + clean[start + chance.choice([0, 1, 3, 9]) :], "s.toml")
        except InputError as error:
            assert str(error).startswith("s.toml") and "\n" not in str(error), error
            assert not any(word in str(error) for word in ("pydantic", "Input should", "Value error")), error
            refused += 1
    return refused


def test_any_slip_of_the_hand_gets_one_clean_message():
    assert fuzz(seed=1, runs=300) > 150
