"""Compiled kernels, and the cache that a child process fills.

Compiling holds the GIL and cannot be interrupted, so it never runs in the solver's own process
unless the child fails. Kernels live in modules named `*_kernels.py`, and call no kernel of another
module, because numba notices changes file by file.
"""

import atexit
import contextlib
import functools
import hashlib
import importlib
import importlib.metadata
import os
import shutil
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import platformdirs

from solver_core.run.importing import import_unless_stopped

Function = TypeVar("Function", bound=Callable[..., Any])

_PACKAGE = Path(__file__).resolve().parent.parent
_lock = threading.Lock()
_compiling = threading.RLock()
_children: list[subprocess.Popen[bytes]] = []
_loaded: set[str] = set()


def kernel(signature: Any) -> Callable[[Function], Function]:
    """Compile a function, for this signature alone, when its module is imported."""

    def decorate(function: Function) -> Function:
        import numba

        folder = cache_folder()
        options = {"nogil": True, "error_model": "numpy", "cache": folder is not None}
        with _compiling:
            previous, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
            try:
                return cast(Function, numba.njit(signature, **options)(function))
            finally:
                numba.config.CACHE_DIR = previous

    return decorate


def subroutine(function: Function) -> Function:
    """Mark a function that only kernels of the same module call."""
    import numba

    options = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return cast(Function, numba.njit(error_model="numpy", **options)(function))


@functools.cache
def cache_folder() -> Path | None:
    """The first writable place: the user's choice, the user's cache, a folder for this run."""
    chosen = os.environ.get("NUMBA_CACHE_DIR")
    try:
        folder = Path(chosen) if chosen else platformdirs.user_cache_path("loadbal") / "kernels"
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except (OSError, RuntimeError):
        try:
            folder = Path(tempfile.mkdtemp(prefix="loadbal-kernels-"))
        except OSError:
            return None
        atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return folder


@functools.cache
def _stamps() -> dict[str, Path]:
    """Per kernel module, a file that exists once this very source has been compiled."""
    folder, stamps = cache_folder() or Path(), {}
    versions = (sys.version, importlib.metadata.version("numba"))
    for path in sorted(_PACKAGE.rglob("*_kernels.py"), key=lambda path: -path.stat().st_size):
        identity = repr((path, path.stat().st_mtime_ns, path.stat().st_size, versions))
        module = ".".join(path.relative_to(_PACKAGE.parent).with_suffix("").parts)
        stamps[module] = folder / f"{hashlib.sha256(identity.encode()).hexdigest()[:20]}.ready"
    return stamps


def missing_kernels() -> list[str]:
    return [name for name, stamp in _stamps().items() if name not in _loaded and not stamp.exists()]


def compile_in_background() -> None:
    """Start filling the cache, if it needs that, and return at once."""
    with _lock:
        missing, folder = missing_kernels(), cache_folder()
        if _children or folder is None:
            return
        count = min(len(missing), os.cpu_count() or 1, 4)
        program = (
            "import sys; sys.path.insert(0, sys.argv[1]);"
            "from solver_core.run.kernels import load; [load(name) for name in sys.argv[2:]]"
        )
        for first in range(count):
            command = [sys.executable, "-c", program, str(_PACKAGE.parent), *missing[first::count]]
            try:
                child = subprocess.Popen(
                    command,
                    env=os.environ | {"NUMBA_CACHE_DIR": str(folder)},
                    stdin=subprocess.DEVNULL,
                    stdout=subprocess.DEVNULL,
                    stderr=subprocess.DEVNULL,
                    start_new_session=True,  # Ctrl+C ends the solve, not the compiling.
                )
            except OSError:
                return
            _children.append(child)
            atexit.register(child.terminate)


def load(module: str) -> None:
    importlib.import_module(module)
    _loaded.add(module)
    if cache_folder() is not None:
        with contextlib.suppress(OSError):
            _stamps()[module].touch()


def load_kernels(interrupted: Callable[[], bool]) -> bool:
    """Load all kernels, compiled first if need be. False if interrupted."""
    compile_in_background()
    while any(child.poll() is None for child in _children):
        if interrupted():
            return False
        time.sleep(0.02)
    for module in _stamps():
        if module not in _loaded:
            if not import_unless_stopped(module, interrupted):
                return False
            load(module)
    return True
