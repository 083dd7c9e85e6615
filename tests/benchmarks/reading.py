"""Time and memory of reading: `python -m tests.benchmarks.reading [JOBS] [--only TEXT]`.

Each file is read in a process of its own, in a thread, as the window does. "Stall" is the longest
that the main thread had to wait for the GIL. Files past the limits are read under a memory cap.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import xlsxwriter

from solver_core import InputError, read, write
from solver_core.base import limits
from solver_core.model.generator import generate
from tests.files.workbooks import archive, ods, ods_row, ods_text, ods_value

MEMORY_CAP = 2**30


def write_orders(path, sizes):
    """Ten columns of texts, numbers and dates."""
    with xlsxwriter.Workbook(path) as book:
        sheet, date = book.add_worksheet(), book.add_format({"num_format": "yyyy-mm-dd"})
        headers = "Order Customer Material Operator Note Hours Priority Weight Price Due"
        sheet.write_row(0, 0, headers.split())
        for k, size in enumerate(sizes, 1):
            texts = [f"order {k}", f"customer {k % 500}", "steel", f"team {k % 20}", f"note {k}"]
            sheet.write_row(k, 0, [*texts, size / 7, k % 5, k % 97 + 0.5, k % 1000 / 4])
            sheet.write(k, 9, 46000 + k % 300, date)


def ordinary_files(jobs):
    instance = generate("full", jobs, 1000)
    sizes = generate("identical", jobs, 1).sizes[:, 0].astype(int).tolist()
    few = generate("identical", jobs // 10, 1)

    def lines(head, line, tail=""):
        return lambda path: path.write_text(
            head + "".join(line(k, size) for k, size in enumerate(sizes)) + tail
        )

    return {
        "plain.csv": lines("name,size\n", lambda k, s: f"job {k},{s}.{k % 97}\n"),
        "german.csv": lines("Name;Dauer\n", lambda k, s: f"job {k};1.{s % 1000:03},{k % 97}\n"),
        "sacct.txt": lines(
            "JobID|JobName|Elapsed|State\n",
            lambda k, s: f"{k}|job {k}|{s % 24}:{k % 60:02}:{k % 59:02}|COMPLETED\n",
        ),
        "spaces.txt": lines("", lambda k, s: f"job-{k} {s}\n"),
        "junit.xml": lines(
            "<testsuite>",
            lambda k, s: f'<testcase classname="a.B" name="t{k}" time="{s}.5"/>',
            "</testsuite>",
        ),
        "timings.json": lines("{", lambda k, s: f'"a.py::t{k}": {s}.5,\n', '"z": 1}'),
        "instance.json": lambda path: write(path, instance),
        "tenth.xlsx": lambda path: write(path, few),
        "tenth-wide.xlsx": lambda path: write_orders(path, sizes[: jobs // 10]),
        "tenth.ods": lambda path: path.write_bytes(
            ods(*(ods_row(ods_text(f"job {k}"), ods_value(sizes[k])) for k in range(jobs // 10)))
        ),
    }


def files_past_the_limits():
    def holding(make):
        return lambda path: path.write_bytes(make())

    def too_large(path):
        path.touch()
        os.truncate(path, limits.MAX_FILE_BYTES + 1)

    entities = "".join(f'<!ENTITY e{k + 1} "{f"&e{k};" * 10}">' for k in range(12))
    return {
        "past-size.csv": too_large,
        "past-rows.txt": holding(lambda: b"1\n" * (limits.MAX_ROWS + 1)),
        "past-by-one.csv": holding(lambda: b"name,size\n" + b"job,1\n" * (limits.MAX_JOBS + 1)),
        "past-by-one.txt": holding(lambda: b"1\n" * (limits.MAX_JOBS + 1)),
        "past-cells.csv": holding(lambda: (b"1," * 999 + b"1\n") * (limits.MAX_CELLS // 1000 + 1)),
        "past-columns.csv": holding(lambda: b"1," * 10**7),
        "past-count.csv": holding(lambda: b"name,size,count\na,1,1e12\n"),
        "past-jobs.json": holding(
            lambda: (
                b'{"machines": [{}], "jobs": [' + b'{"size":1},' * (limits.MAX_JOBS + 99) + b"{}]}"
            )
        ),
        "past-cells.json": holding(
            lambda: json.dumps(
                {
                    "types": list(map(str, range(1000))),
                    "machines": [],
                    "jobs": [{"size": 1}] * 10**5,
                }
            ).encode()
        ),
        "past-nesting.json": holding(lambda: b"[" * 10**7),
        "past-entities.xml": holding(
            lambda: (
                f'<!DOCTYPE x [<!ENTITY e0 "x">{entities}]><testsuite>&e12;</testsuite>'.encode()
            )
        ),
        "past-repeats.ods": holding(lambda: ods(ods_row(ods_value(1, repeats=999), repeats=10**6))),
        "past-unpacked.xlsx": holding(
            lambda: archive({"xl/workbook.xml": bytes(limits.MAX_UNPACKED_BYTES + 1)})
        ),
    }


def measure(path):
    import resource

    if path.name.startswith("past-"):
        resource.setrlimit(resource.RLIMIT_AS, (MEMORY_CAP, MEMORY_CAP))
    sys.setswitchinterval(0.0002)
    reports, stall = [], 0.0
    started = last = time.perf_counter()
    with ThreadPoolExecutor(1) as pool:
        future = pool.submit(read, path, machines=8, on_progress=reports.append)
        while not future.done():
            time.sleep(0.01)
            now = time.perf_counter()
            stall, last = max(stall, now - last - 0.01), now
    try:
        outcome = f"{future.result().instance.job_count:,} jobs, {len(reports)} progress reports"
    except InputError as error:
        outcome = str(error).removeprefix(f"{path}: ")[:70]
    status = Path("/proc/self/status").read_text()
    peak = int(status.split("VmHWM:")[1].split()[0]) / 1024
    seconds = last - started
    print(f"{path.name:20}{seconds:6.2f} s {peak:5.0f} MiB  stall {stall * 1e3:4.0f} ms  {outcome}")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("jobs", nargs="?", type=int, default=1_000_000)
    parser.add_argument("--only", default="")
    parser.add_argument("--measure", type=Path, help=argparse.SUPPRESS)
    args = parser.parse_args()
    if args.measure:
        return measure(args.measure)
    with tempfile.TemporaryDirectory() as folder:
        for name, make in (ordinary_files(args.jobs) | files_past_the_limits()).items():
            if args.only in name:
                make(path := Path(folder, name))
                subprocess.run([sys.executable, "-m", __spec__.name, "--measure", path], check=True)
                path.unlink()
    return None


if __name__ == "__main__":
    main()
