"""Reading records: cost against size, against a plain loop over `csv`, and of refusing a file."""

import csv
import io
import multiprocessing
import random
import time
import zipfile
from contextlib import suppress
from datetime import datetime, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory
from zoneinfo import ZoneInfo

from pumphouse.plant.errors import InputError
from pumphouse.plant.tables import limits, read_series

ROWS_IN_A_YEAR = 365 * 144


def write_record(path, rows, gauges=1):
    chance, start = random.Random(1), datetime(2010, 1, 1)
    with path.open("w") as file:
        print("time", *(f"gauge{number} (m)" for number in range(gauges)), sep=",", file=file)
        for row in range(rows):
            levels = (f"{chance.uniform(0, 9):.2f}" for _ in range(gauges))
            print(f"{start + timedelta(minutes=10 * row):%Y-%m-%d %H:%M}", *levels, sep=",", file=file)
    return path


def write_huge_workbook(path):
    with (
        zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive,
        archive.open("xl/workbook.xml", "w") as part,
    ):
        for _ in range(limits.MAX_UNPACKED_BYTES // 10**6 + 1):
            part.write(bytes(10**6))
    return path


def write_huge_file(path):
    with path.open("wb") as file:
        file.truncate(limits.MAX_FILE_BYTES + 1)
    return path


def read(path):
    return read_series(path, "level", column="gauge0", zone=ZoneInfo("Asia/Tokyo"))


def read_plainly(path):
    """The peer knows the layout in advance and checks nothing."""
    zone = ZoneInfo("Asia/Tokyo")
    _, *rows = csv.reader(io.StringIO(path.read_text()))
    return [(datetime.fromisoformat(row[0]).replace(tzinfo=zone).timestamp(), float(row[1])) for row in rows]


def refuse(path):
    with suppress(InputError):
        read(path)
        raise AssertionError(f"{path} was not refused")


def peak_mb():
    """From Linux's own count: `getrusage` starts from the parent's peak."""
    return int(Path("/proc/self/status").read_text().partition("VmHWM:")[2].split()[0]) / 1000


def measure(job, path):
    start_s, start_mb = time.process_time(), peak_mb()
    job(path)
    return time.process_time() - start_s, peak_mb() - start_mb


def cost(job, path):
    """Seconds of CPU and MB of peak memory, the least of three runs in fresh processes."""
    with multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as pool:
        runs = [pool.apply(measure, (job, path)) for _ in range(3)]
    return tuple(map(min, zip(*runs, strict=True)))


def report(what, ours, peer_name, peer, unit, target):
    ratio = f"ratio {ours / peer:.2f}, target under {target:g}"
    print(f"{what}: {ours:.3g} {unit}; {peer_name}: {peer:.3g} {unit}; {ratio}")


def main():
    with TemporaryDirectory() as name:
        folder = Path(name)
        year = write_record(folder / "year.csv", ROWS_IN_A_YEAR)
        decade = write_record(folder / "decade.csv", 10 * ROWS_IN_A_YEAR)
        wide = write_record(folder / "wide.csv", 744, gauges=318)
        (year_s, year_mb), (decade_s, decade_mb) = cost(read, year), cost(read, decade)
        plain_s, plain_mb = cost(read_plainly, decade)
        report("Ten years, time", decade_s, "one year x 10", 10 * year_s, "s", 1.5)
        report("Ten years, memory", decade_mb, "one year x 10", 10 * year_mb, "MB", 1.5)
        report("Ten years, time", decade_s, "plain csv loop", plain_s, "s", 3)
        report("Ten years, memory", decade_mb, "plain csv loop", plain_mb, "MB", 1.5)
        report("318 gauges", cost(read, wide)[0], "plain csv loop", cost(read_plainly, wide)[0], "s", 5)
        for what, write in (
            ("a file past the limit", write_huge_file),
            ("a huge workbook", write_huge_workbook),
        ):
            report(
                f"Refusing {what}",
                cost(refuse, write(folder / "huge"))[0],
                "reading one year",
                year_s,
                "s",
                1,
            )


if __name__ == "__main__":
    main()
