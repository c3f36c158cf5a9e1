import re


def test_the_version_is_printed(cli):
    assert re.fullmatch(r"pumphouse \d+\.\d+\.\d+\n", cli("--version").out)


def test_a_mistyped_option_is_one_line_that_names_it(cli):
    outcome = cli("point", "--suction", "deep", "--discharge", 5)
    assert (outcome.code, outcome.out, outcome.err.count("\n")) == (2, "", 1)
    assert "--suction" in outcome.err
