import struct

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pumphouse.controller.fieldbus.blocks import Block, gather
from pumphouse.plant.iolist import io_list
from pumphouse.plant.iopoint import STRUCT_CODES
from pumphouse.sim.rack.encoding import registers_of
from tests.controller.fieldbus.rig import well

ORDERS = ("ABCD", "CDAB", "BADC", "DCBA")
LOOP = 'type = "int16"\nloop_raw = [4000, 20000]\nloop_span = [0, 8]'


def lake_point(keys):
    return io_list(well(f'[io.points."lake.level"]\n{keys}'))[0]


def decoded(keys, words):
    values = {}
    data = bytes.fromhex(words) if isinstance(words, str) else struct.pack(f">{len(words)}H", *words)
    Block([lake_point(keys)]).unpack(struct.unpack(f">{len(data) // 2}H", data), values)
    return values.get("lake.level")


@pytest.mark.parametrize(
    ("type_", "scale", "level_m", "in_each_order"),
    [
        ("int16", 0.001, -1.234, ("FB2E", "FB2E", "2EFB", "2EFB")),
        ("uint16", 0.0001, 4.321, ("A8CA", "A8CA", "CAA8", "CAA8")),
        ("int32", 1e-6, -1.234567, ("FFED 2979", "2979 FFED", "EDFF 7929", "7929 EDFF")),
        ("uint32", 1e-9, 3.735928559, ("DEAD BEEF", "BEEF DEAD", "ADDE EFBE", "EFBE ADDE")),
        ("float32", 1, 3.14159274, ("4049 0FDB", "0FDB 4049", "4940 DB0F", "DB0F 4940")),
        (
            "int64",
            1e-9,
            -4.294967298,
            ("FFFF FFFE FFFF FFFE", "FFFE FFFF FFFE FFFF", "FFFF FEFF FFFF FEFF", "FEFF FFFF FEFF FFFF"),
        ),
        (
            "uint64",
            1e-9,
            4.295098371,
            ("0000 0001 0002 0003", "0003 0002 0001 0000", "0000 0100 0200 0300", "0300 0200 0100 0000"),
        ),
        (
            "float64",
            1,
            3.141592654,
            ("4009 21FB 5444 2D18", "2D18 5444 21FB 4009", "0940 FB21 4454 182D", "182D 4454 FB21 0940"),
        ),
    ],
)
def test_every_type_decodes_known_bytes_in_all_four_orders(type_, scale, level_m, in_each_order):
    for order, words in zip(ORDERS, in_each_order, strict=True):
        keys = f'type = "{type_}"\nword_order = "{order}"\nscale = {scale}'
        assert decoded(keys, words) == pytest.approx(level_m, abs=1e-8), order


@pytest.mark.parametrize("words", ["6666 3FE6", "0000 4000"], ids=["huge", "minute"])
def test_a_level_with_its_words_swapped_is_not_believed(words):
    assert decoded("", words) is None
    assert decoded('word_order = "CDAB"', words) == pytest.approx(1.9, abs=0.11)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ('type = "int16"\nscale = 0.0001', "8000"),
        ('type = "int16"\nscale = 0.0001', "7FFF"),
        ('type = "uint16"\nscale = 0.0001', "FFFF"),
        ('type = "int16"\nscale = 0.0001\nno_value = [0xFFFF]', "FFFF"),
        ('type = "uint16"\nscale = 0.0001\nno_value = [-32768]', "8000"),
        ('type = "int32"\nscale = 1e-9', "8000 0000"),
        ("", "7FC0 0000"),
        ("", "7F80 0000"),
        ("no_value = [-9.9]", "C11E 6666"),
    ],
)
def test_a_mark_for_no_value_is_never_a_number(keys, words):
    assert decoded(keys, words) is None


def test_an_empty_list_of_marks_frees_the_whole_range():
    assert decoded('type = "uint16"\nscale = 0.0001\nno_value = []', "FFFF") == pytest.approx(6.5535)


@pytest.mark.parametrize(
    ("microamps", "level_m"),
    [(0, None), (3599, None), (3600, -0.2), (4000, 0), (12000, 4), (21000, 8.5), (21001, None)],
)
def test_a_loop_is_believed_only_from_3_6_to_21_milliamps(microamps, level_m):
    assert decoded(LOOP, [microamps]) == pytest.approx(level_m)


@given(st.sampled_from(sorted(STRUCT_CODES)), st.sampled_from(ORDERS), st.floats(0.01, 9))
def test_what_the_simulator_encodes_comes_back(type_, order, level_m):
    keys = f'type = "{type_}"\nword_order = "{order}"\nscale = 0.001\noffset = -1'
    assert decoded(keys, registers_of(lake_point(keys), level_m)) == pytest.approx(level_m, abs=0.00051)
    assert decoded(keys, registers_of(lake_point(keys), None)) is None


@pytest.mark.parametrize("keys", [LOOP, 'type = "uint16"\nloop_raw = [0, 27648]\nloop_span = [0, 8]'])
def test_an_open_simulated_loop_is_not_believed(keys):
    assert decoded(keys, registers_of(lake_point(keys), None)) is None


def test_a_long_run_of_registers_is_split_between_values(tega):
    analogue = [point for point in io_list(tega) if point.role == "analogue"]
    blocks = gather(analogue, max_gap=0, max_registers=25)
    assert [block.count for block in blocks[:-1]] == [24] * (len(analogue) // 12)
    assert [tag for block in blocks for tag in block.tags] == [point.tag for point in analogue]
