"""The flags."""

import argparse
import importlib.metadata

from solver_core.model.result import METHODS

_EPILOG = """examples:
  loadbal-solve plan.json --gap 0.01 -o solved.json
  loadbal-solve orders.xlsx --machines 4 -o schedule.xlsx
  loadbal-solve training.csv --machines k80=4,v100=2
  loadbal-solve junit.xml --machines 8 --reproducible -o shards/

exit status: 0 a schedule for each file, 2 bad input, 3 some file has no schedule"""


def make_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="loadbal-solve",
        description="Spread jobs over parallel machines, with a proven bound on every plan.",
        epilog=_EPILOG,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,  # A new flag must never break a script.
    )
    add = parser.add_argument
    add("files", nargs="+", metavar="FILE", help="an instance file, a job list or a test report")
    add("--version", action="version", version=f"loadbal {_version()}")

    add = parser.add_argument_group("solving").add_argument
    add("--method", choices=METHODS, default="auto", help="default: auto")
    add(
        "--gap",
        type=float,
        help="stop when cost / lower bound - 1 is at most this "
        "(default: 0.0001; eptas 0.05; exact 0)",
    )
    add("--time-limit", type=float, default=10.0, metavar="SECONDS", help="per file (default: 10)")
    add("--seed", type=int, default=0, help="default: 0")
    add(
        "--reproducible",
        action="store_true",
        help="count work instead of seconds: the same input and seed give the same plan",
    )

    add = parser.add_argument_group("output").add_argument
    add("--json", action="store_true", help="print one line of JSON per file")
    add(
        "-o",
        "--output",
        metavar="OUT",
        help="save the instance with its schedule (.json), the schedule (.csv, .tsv, .xlsx), "
        "or a list of jobs per machine (a folder/)",
    )

    add = parser.add_argument_group("job lists").add_argument
    add("--machines", help="a number (4), a number per type (k80=4,v100=2) or a machine table")
    add("--budget", type=float, help="the limit on the activation costs of a machine table")
    add("--name-column", metavar="COLUMN", help="its header, its letter or its number from 1")
    add("--size-column", metavar="COLUMN", action="append", help="repeat it for a size per type")
    add("--decimal", choices=(".", ","), metavar=".|,", help="the decimal mark")
    add("--clock", choices=("h:mm", "m:ss"), help="what a duration such as 1:30 means")
    add("--sheet", help="the sheet of a workbook that holds the jobs")
    add("--encoding", help="the code page of a text file, such as cp1250")
    return parser


def _version() -> str:
    try:
        return importlib.metadata.version("loadbal")
    except importlib.metadata.PackageNotFoundError:
        return "(not installed)"
