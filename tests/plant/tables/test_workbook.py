import io
import zipfile
from datetime import date, datetime, time, timedelta

import openpyxl
import pytest

from pumphouse.plant.errors import InputError
from pumphouse.plant.tables import limits, parse_series, parse_table

ROWS = [["Time", "Level (m)"], [datetime(2019, 10, 13, 23), 1.234], [datetime(2019, 10, 14), 2]]


def saved(book):
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def workbook(**sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return book


def test_the_sheet_with_the_table_is_found_and_the_others_become_notes():
    table = parse_table(saved(workbook(About=[["Speed", 1450, "rpm"]], Data=ROWS)), "a.xlsx")
    assert table.numbers(table.columns[1]) == [1.234, 2]
    assert table.notes == [["Speed", "1450", "rpm"]]


def test_two_sheets_with_tables_need_the_option():
    data = saved(workbook(Lake=ROWS, River=[*ROWS, [datetime(2019, 10, 14, 1), 9]]))
    with pytest.raises(InputError, match="--sheet one of 'Lake', 'River'"):
        parse_table(data, "a.xlsx")
    assert parse_series(data, "level", "a.xlsx", sheet="river").values == [1.234, 2, 9]


def test_dates_and_times_of_day_in_cells_of_their_own_are_joined():
    day = date(2019, 10, 13)
    rows = [["Date", "Time", "Level (m)"], [day, time(23), 1], [day, timedelta(hours=24), 2]]
    series = parse_series(saved(workbook(Data=rows)), "level", "a.xlsx")
    assert [series.stamp_at(0), series.stamp_at(1)] == ["2019-10-13T23:00:00", "2019-10-14T00:00:00"]


def test_a_stored_number_is_never_read_as_thousands_beside_a_typed_decimal_comma():
    rows = [[], [], *([None, *row] for row in [*ROWS, [datetime(2019, 10, 14, 1), "2,5"]])]
    with pytest.raises(InputError, match=r"row 6.*another decimal mark"):
        parse_series(saved(workbook(Data=rows)), "level", "a.xlsx")


def test_a_workbook_that_unpacks_huge_is_refused():
    file = io.BytesIO(saved(workbook(Data=ROWS)))
    with (
        zipfile.ZipFile(file, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("xl/worksheets/sheet9.xml", "w") as part,
    ):
        for _ in range(limits.MAX_UNPACKED_BYTES // 10**6 + 1):
            part.write(bytes(10**6))
    with pytest.raises(InputError, match="bytes when unpacked"):
        parse_table(file.getvalue(), "a.xlsx")


def test_one_cell_in_the_far_corner_is_refused_before_the_sheet_is_laid_out():
    book = workbook(Data=ROWS)
    book["Data"]["XFD1048576"] = 1
    with pytest.raises(InputError, match="cells, empty ones included"):
        parse_table(saved(book), "a.xlsx")
