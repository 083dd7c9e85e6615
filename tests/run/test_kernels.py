import os
import subprocess
import sys
from pathlib import Path

import pytest

from solver_core.run import kernels

STOPPED_FIRST_RUN = """
import threading
from solver_core import Options, solve
from solver_core.model.generator import generate

stop = threading.Event()
def watch(result):
    if result.activity.startswith("Compiling"):
        stop.set()
result = solve(generate("full", 50, 8), Options(time_limit=600), watch, stop)
print(stop.is_set(), result.status)
"""

# Loads one small kernel from a package of its own, and prints what was foretold and what numba did.
ONE_LOAD = """
import pathlib, sys
from solver_core.run import kernels

kernels._PACKAGE = pathlib.Path(sys.argv[1])
foretold = bool(kernels.missing_kernels())
kernels.load("sample.one_kernels")
print(foretold, bool(sys.modules["sample.one_kernels"].one.stats.cache_misses))
"""
ONE_KERNEL = """
from solver_core.run.kernels import kernel

@kernel("i8()")
def one():
    return {}
"""


def test_a_stop_while_compiling_keeps_the_first_plan(tmp_path):
    paths = {"NUMBA_CACHE_DIR": str(tmp_path), "PYTHONPATH": os.pathsep.join(sys.path)}
    command = [sys.executable, "-c", STOPPED_FIRST_RUN]
    done = subprocess.run(command, env=os.environ | paths, capture_output=True, text=True)
    assert done.stdout.split() == ["True", "feasible"]
    assert not list(tmp_path.glob("*.ready"))


def test_an_unwritable_cache_gives_way_to_the_users_and_then_to_a_temporary_one(
    tmp_path, monkeypatch
):
    (tmp_path / "file").touch()
    monkeypatch.setattr(kernels, "lasting_cache_folder", kernels.lasting_cache_folder.__wrapped__)
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "file" / "cache"))
    monkeypatch.setattr(kernels.platformdirs, "user_cache_path", lambda _: tmp_path)
    assert kernels.cache_folder.__wrapped__() == tmp_path / "kernels"
    assert "once" in kernels.compiling_notice()

    monkeypatch.setattr(kernels.platformdirs, "user_cache_path", lambda _: tmp_path / "file")
    folder = kernels.cache_folder.__wrapped__()
    assert folder.is_dir() and tmp_path not in folder.parents
    assert "every run" in kernels.compiling_notice()


def test_another_processor_does_not_count_as_compiled(monkeypatch):
    here = set(kernels._stamps().values())
    monkeypatch.setattr("llvmlite.binding.get_host_cpu_name", lambda: "another")
    assert here.isdisjoint(kernels._stamps.__wrapped__().values())


def test_compiling_is_foretold_exactly_when_numba_compiles(tmp_path):
    source = tmp_path / "sample" / "one_kernels.py"
    source.parent.mkdir()
    cache = tmp_path / "cache"
    paths = {
        "NUMBA_CACHE_DIR": str(cache),
        "PYTHONPATH": os.pathsep.join([str(tmp_path), *sys.path]),
    }
    command = [sys.executable, "-B", "-c", ONE_LOAD, str(source.parent)]
    # New, only touched, edited, and edited back.
    for time, (value, compiles) in enumerate([(1, True), (1, False), (2, True), (1, True)]):
        source.write_text(ONE_KERNEL.format(value))
        os.utime(source, (1e9 + 100 * time,) * 2)
        done = subprocess.run(command, env=os.environ | paths, capture_output=True, text=True)
        assert done.stdout.split() == [str(compiles)] * 2, done.stderr
        assert len(list(cache.glob("*.ready"))) == 1


@pytest.mark.parametrize(
    ("name", "stays"),
    [
        ("aa-11-cpu", True),
        ("aa-11-other", True),
        ("bb-22-cpu", True),
        ("notes", True),
        ("aa-22-cpu", False),
        ("aa-22-other", False),
        ("0123456789abcdef0123", False),
    ],
)
def test_only_stale_stamps_are_removed(tmp_path, name, stays):
    (tmp_path / f"{name}.ready").touch()
    kernels._remove_stale_stamps(tmp_path / "aa-11-cpu.ready")
    assert (tmp_path / f"{name}.ready").exists() == stays


@pytest.mark.skipif(sys.platform == "win32", reason="Symbolic links need a privilege there")
def test_behind_a_symbolic_link_children_compile_the_path_that_is_imported(tmp_path):
    (tmp_path / "link").symlink_to(Path(kernels.__file__).parents[2])
    program = "from solver_core.run import kernels; print(kernels._PACKAGE.parent)"
    paths = {"PYTHONPATH": str(tmp_path / "link")}
    command = [sys.executable, "-P", "-c", program]
    done = subprocess.run(command, env=os.environ | paths, capture_output=True, text=True)
    assert done.stdout.strip() == str(tmp_path / "link")
