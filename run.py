#!/usr/bin/env python3
"""Set loadbal up in .venv, if that is still to do, and run it.

python3 run.py [FILE]         open the window
python3 run.py solve ARGS     run loadbal-solve
python3 run.py test [ARGS]    run the tests; they need no display
python3 run.py floors [ARGS]  run the tests on the lowest versions that pyproject.toml allows
python3 run.py coverage       run the tests, and list the lines that they miss
python3 run.py check          run ruff, mypy and the import contracts, and build the docs
python3 run.py docs           build the docs into site/
python3 run.py install        only set up

.venv belongs to the Python that made it. Another Python gets a folder such as .venv-3.13.0.
"""

from __future__ import annotations

import hashlib
import os
import platform
import shutil
import signal
import subprocess
import sys
from pathlib import Path

OLDEST_PYTHON = (3, 11)
ROOT = Path(__file__).resolve().parent
IN_PARALLEL = ("--numprocesses=auto", "--maxprocesses=4", "--dist=worksteal")  # for the whole suite
BIN = Path("Scripts" if os.name == "nt" else "bin")
PYTHON = BIN / ("python.exe" if os.name == "nt" else "python")
EXTRAS = ("", "[test]", "[dev]")  # Each holds the one before it.
DOCS = ("mkdocs", "build")
CHECKS = (
    ("ruff", "check", "."),
    ("ruff", "format", "--check", "."),
    ("mypy",),
    ("lint-imports",),
    DOCS,
)


def say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def succeeds(*command: str | Path, quietly: bool = False) -> bool:
    """Run a step of the set-up. Its output stays off stdout, which is the program's own."""
    output = subprocess.DEVNULL if quietly else sys.stderr
    try:
        return subprocess.call(command, stdout=output, stderr=output, cwd=ROOT) == 0
    except OSError:
        return False


def run_as_root(commands: list[list[str]]) -> bool:
    """Run the commands if that takes no password, and tell whether the last one worked."""
    if os.geteuid() == 0:
        prefix = []
    elif succeeds("sudo", "-n", "true", quietly=True):
        prefix = ["sudo", "-n"]
    else:
        return False
    worked = False
    for command in commands:
        say(f"Running {' '.join(prefix + command)}")
        worked = succeeds(*prefix, "env", "DEBIAN_FRONTEND=noninteractive", *command)
    return worked


def provide_system_libraries(window: bool) -> None:
    from loadbal_gui.system_libraries import advice, install_commands, missing_libraries

    if missing := missing_libraries(window):
        run_as_root(install_commands(missing))
        # A new process, since this one's loader remembers what it did not find.
        program = (
            "import sys; from loadbal_gui.system_libraries import missing_libraries;"
            f"sys.exit(len(missing_libraries({window})))"
        )
        if not succeeds(sys.executable, "-c", program):
            sys.exit(advice(missing))


def own_environment() -> Path:
    """The folder for the Python that runs this script: .venv, unless another one works there."""
    venv = ROOT / ".venv"
    differs = f"import sys; sys.exit(sys.version == {sys.version!r})"
    is_taken = succeeds(venv / PYTHON, "-c", differs, quietly=True)
    return ROOT / f".venv-{platform.python_version()}" if is_taken else venv


def floor_pins() -> list[str]:
    """Each dependency, pinned to the lowest version that pyproject.toml allows."""
    import tomllib  # Not at the top: a Python that is too old must get as far as being told so.

    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    return [requirement.replace(">=", "==") for requirement in project["dependencies"]]


def make_environment(venv: Path) -> None:
    say(f"Making an environment in {venv}")
    command = (sys.executable, "-m", "venv", "--clear", venv)
    if succeeds(*command, quietly=True):
        return
    # Debian and Ubuntu ship Python without the part that makes environments.
    package = f"python{sys.version_info[0]}.{sys.version_info[1]}-venv"
    hint = ""
    if shutil.which("apt-get") and not succeeds(
        sys.executable, "-c", "import ensurepip", quietly=True
    ):
        run_as_root([["apt-get", "update"], ["apt-get", "install", "-y", package]])
        hint = f" Install the missing part of Python with:\n\n    sudo apt-get install {package}\n"
    if not succeeds(*command):
        sys.exit(f"No environment could be made in {venv}.{hint}")


def install(venv: Path, extra: str, *pins: str) -> None:
    """Install, unless this folder's present pyproject.toml is installed with this extra."""
    digest = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()
    python = venv / PYTHON
    stamp = venv / "installed.txt"
    installed = stamp.read_text() if stamp.exists() and python.exists() else ""
    if installed in [digest + larger for larger in EXTRAS[EXTRAS.index(extra) :]]:
        return
    if not succeeds(python, "-m", "pip", "--version", quietly=True):
        make_environment(venv)
    say("Installing loadbal and its libraries; this can take a few minutes")
    pip = (python, "-m", "pip", "install", "--quiet", "--disable-pip-version-check")
    if not succeeds(*pip, "--editable", f".{extra}", *pins):
        sys.exit("The installation failed for the reason above. Run this again once that is fixed.")
    say("Compiling the solver")
    succeeds(python, "-c", "import solver_core.run.kernels as k; k.load_kernels(lambda: False)")
    stamp.write_text(digest + extra)


def launch(*command: str | Path, cwd: Path | None = None) -> int:
    with subprocess.Popen(command, cwd=cwd) as program:
        signal.signal(signal.SIGINT, lambda *_: None)  # Ctrl+C is for the program to answer.
        signal.signal(signal.SIGTERM, lambda *_: program.terminate())
        return program.wait()


def main(arguments: list[str]) -> int:
    if sys.version_info < OLDEST_PYTHON:
        oldest = ".".join(map(str, OLDEST_PYTHON))
        sys.exit(f"loadbal needs Python {oldest} or newer; this is {sys.version.split()[0]}.")
    verb, rest = (arguments[0], arguments[1:]) if arguments else ("", [])
    if verb in ("-h", "--help"):
        print(__doc__)
        return 0
    venv = own_environment()
    if verb == "solve":
        install(venv, "")
        return launch(venv / BIN / "loadbal-solve", *rest)
    if verb in ("check", "docs"):
        install(venv, "[dev]")
        steps = CHECKS if verb == "check" else (DOCS,)
        passed = [succeeds(venv / BIN / tool, *flags) for tool, *flags in steps]
        return int(not all(passed))
    is_test = verb in ("test", "floors", "coverage")
    provide_system_libraries(window=not is_test)
    pins = []
    if verb == "floors":
        venv = ROOT / f".venv-floors-{platform.python_version()}"
        pins = floor_pins()
        # Two versions of numba would overwrite each other's cache.
        os.environ["NUMBA_CACHE_DIR"] = str(venv / "numba")
    if is_test:
        install(venv, "[dev]" if verb == "coverage" else "[test]", *pins)
        rest = [*(rest or IN_PARALLEL), *["--cov"] * (verb == "coverage")]
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
        return launch(venv / PYTHON, "-m", "pytest", *rest, cwd=ROOT)
    install(venv, "")
    return 0 if verb == "install" else launch(venv / BIN / "loadbal", *arguments)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
