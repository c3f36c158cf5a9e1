"""Dates, times of day and time zones as they are written."""

import re
from contextlib import suppress
from datetime import UTC, date, datetime, timedelta, timezone, tzinfo
from typing import Literal, get_args
from zoneinfo import ZoneInfo

from pumphouse.plant.errors import InputError
from pumphouse.plant.tables.words import plain, quoted

DateOrder = Literal["dmy", "mdy", "ymd"]
DATE_ORDERS: tuple[DateOrder, ...] = get_args(DateOrder)
DAY_S = 86_400
EPOCH = datetime(1970, 1, 1)

_MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec".split()  # noqa: SIM905
_GERMAN_MONTHS = {"mär": "mar", "mrz": "mar", "mai": "may", "okt": "oct", "dez": "dec"}
_ERA_YEAR_ZERO = {"令和": 2018, "r": 2018, "平成": 1988, "h": 1988, "昭和": 1925, "s": 1925}
_ZONE_HOURS = {
    **{"Z": 0, "UTC": 0, "GMT": 0, "BST": 1, "CET": 1, "CEST": 2, "MEZ": 1, "MESZ": 2, "EET": 2, "EEST": 3},
    **{"JST": 9, "KST": 9, "日本時間": 9, "AEST": 10, "AEDT": 11, "NZST": 12, "NZDT": 13},
    **{"EST": -5, "EDT": -4, "CST": -6, "CDT": -5, "MST": -7, "MDT": -6, "PST": -8, "PDT": -7},
    **{"AST": -4, "AKST": -9, "AKDT": -8, "HST": -10},
}
_CLOCK_START = re.compile(r"(?:午[前後] ?)?[0-9]{1,2}(?:[:時]| ?[AaPp][Mm]\b)")
_CLOCK_FIRST = re.compile(r"(\d\d?:[\d:]+(?: ?[AaPp][Mm])?),? (.{6,})")
_BARE_CLOCK = re.compile(
    r"(\d{8}|.{8,}?(?=[ T]))[ T_]?(\d{1,2}|\d\d\.?\d\d|\d{6})(Z|[+-]\d\d:?\d\d)?", re.ASCII
)
_CLOCK = re.compile(
    r"(午前|午後)? ?(\d{1,2})(?:[:時.]?(\d\d|(?<=[:時])\d)分?(?::?(\d\d(?:[.,]\d{1,9})?)秒?)?|時)?"
    r" ?(?:([AP])\.?M\.?)? ?(.*)",
    re.ASCII,
)


def split_stamp(cell: str) -> tuple[str, str]:
    """The date and the time of day in a cell; either may be empty.

    >>> split_stamp("2019-10-11T09:00Z"), split_stamp("201910110900")
    (('2019-10-11', '09:00Z'), ('20191011', '0900'))
    """
    cell = cell.removesuffix(" Uhr")
    if cell[13:14] == ":" and cell[10] in " T" and cell[11].isdigit() and cell.isascii():
        return cell[:10].rstrip(" ,-"), cell[11:]  # most records, with no search
    text = re.sub(r"(?<=\d)h(?=\d\d$)", ":", plain(cell)[:80])
    if clock := _CLOCK_START.search(text):
        if clock.start() == 0 and (swapped := _CLOCK_FIRST.fullmatch(text)) and is_date(swapped[2]):
            return swapped[2], swapped[1]
        return text[: clock.start()].rstrip(" T,_-"), text[clock.start() :]
    bare = _BARE_CLOCK.fullmatch(text)
    if bare and is_date(bare[1]):
        return bare[1], text[bare.start(2) :]
    return text, ""


def parse_date(text: str, order: DateOrder) -> int | None:
    """Days since 1970. The order only counts where the spelling leaves it open.

    >>> parse_date("1970年1月3日", "mdy"), parse_date("3 Jan 1970", "mdy"), parse_date("1/3/1970", "dmy")
    (2, 2, 59)
    """
    with suppress(ValueError):
        if fields := _date_fields(text.casefold(), order):
            year, month, day = fields
            year += 0 if year >= 100 else 2000 if year < 69 else 1900
            if 1800 <= year <= 2200:
                return date(year, month, day).toordinal() - EPOCH.toordinal()
    return None


def _date_fields(text: str, order: DateOrder) -> tuple[int, int, int] | None:
    text = re.sub(
        r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*[., ]+| ?\(\w{1,3}\)$|(?<=\d)(st|nd|rd|th)\b", "", text
    )
    if match := re.fullmatch(r"(\d{4})[-/.年 ] ?(\d\d?)[-/.月 ] ?(\d\d?)[日.]?|(\d{4})(\d\d)(\d\d)", text):
        year, month, day = (int(field) for field in match.groups() if field)
        return (year, month, day) if year >= 100 else None
    if match := re.fullmatch(r"(令和|平成|昭和|[rhs]) ?(\d\d?|元)[./年](\d\d?)[./月](\d\d?)日?", text):
        return _ERA_YEAR_ZERO[match[1]] + int(match[2].replace("元", "1")), int(match[3]), int(match[4])
    if match := re.fullmatch(r"(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)", text):
        if len(match[4]) == 4 and order == "ymd":
            return None
        fields = dict(zip(order, map(int, match.group(1, 3, 4)), strict=True))
        return fields["y"], fields["m"], fields["d"]
    if match := re.fullmatch(
        r"(\d{0,4})[-/. ]*([a-zä]{3})[a-z]{0,6}[-/. ]*(\d{1,4})(?:[-/, ]+(\d{2,4}))?", text
    ):
        first, second = (field for field in match.group(1, 3, 4) if field)
        year, day = map(int, (first, second) if len(first) == 4 else (second, first))
        return year, _MONTHS.index(_GERMAN_MONTHS.get(match[2], match[2])) + 1, day
    return None


def is_date(text: str) -> bool:
    return any(parse_date(text, order) is not None for order in DATE_ORDERS)


def parse_clock(text: str) -> tuple[float, int | None] | None:
    """Seconds since midnight, and the offset from UTC if one is stated.

    >>> parse_clock("24:00"), parse_clock("12:30 AM"), parse_clock("9:00+09:00")
    ((86400.0, None), (1800.0, None), (32400.0, 32400))
    """
    match = _CLOCK.fullmatch(re.sub(r"^(\d)(\d\d)$", r"0\1\2", text.upper() or "0"))
    if not match:
        return None
    hour, minute, second = int(match[2]), int(match[3] or 0), float((match[4] or "0").replace(",", "."))
    if half := match[1] or match[5]:
        hour = hour % 12 + (12 if half in ("P", "午後") else 0) if hour <= 12 else hour
    seconds, offset_s = hour * 3600 + minute * 60 + second, zone_offset_s(match[6])
    if minute > 59 or second > 60 or seconds > DAY_S or (match[6] and offset_s is None):
        return None
    return seconds, offset_s


def zone_offset_s(text: str) -> int | None:
    text = text.strip("() ").upper()
    if text in _ZONE_HOURS:
        return _ZONE_HOURS[text] * 3600
    match = re.fullmatch(r"(?:UTC|GMT)? ?([+-])(0?\d|1[0-4])(?::?([0-5]\d))?", text)
    return int(f"{match[1]}1") * (int(match[2]) * 3600 + int(match[3] or 0) * 60) if match else None


def parse_zone(text: str, option: str = "--timezone") -> tzinfo:
    """A zone that someone typed: a name from the tz database, an abbreviation or an offset."""
    with suppress(KeyError, ValueError, OSError):
        return ZoneInfo(text)
    offset_s = zone_offset_s(plain(text))
    if offset_s is None:
        raise InputError(
            f"{option}: {quoted(text)} is not a time zone; write it like Asia/Tokyo, UTC or +09:00"
        )
    return timezone(timedelta(seconds=offset_s))


def is_stamp(cell: str) -> bool:
    """Whether a cell is a date, a time of day or both."""
    day, clock = split_stamp(cell)
    if not day:
        return ":" in clock and parse_clock(clock) is not None
    # 25:00 or an unknown zone is a stamp with a fault, and is reported as that.
    return is_date(day) and bool(parse_clock(clock) or re.fullmatch(r"[\d:]+[A-Za-z/_ ]*", clock))


def parse_time(text: str, zone: tzinfo | None = None) -> float:
    """Unix seconds of a date and time that someone typed; in `zone` unless it names its own.

    >>> parse_time("1970-01-02 09:00 JST")
    86400.0
    """
    day_text, clock_text = split_stamp(text)
    days = {day for order in DATE_ORDERS if (day := parse_date(day_text, order)) is not None}
    clock = parse_clock(clock_text)
    if len(days) != 1 or clock is None:
        cause = "could be day or month first" if len(days) > 1 else "is not a date and time"
        raise InputError(f'{quoted(text)} {cause}; write it like "2019-10-11 09:00"')
    seconds, offset_s = clock
    own_zone = zone or UTC if offset_s is None else timezone(timedelta(seconds=offset_s))
    return (EPOCH + timedelta(days.pop(), seconds)).replace(tzinfo=own_zone).timestamp()
