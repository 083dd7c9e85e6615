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
import re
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

MOST_CHILDREN = 4  # Each compiler takes a core, and its own memory.
POLL_SECONDS = 0.02  # How soon a stop is heard while they work.
DIGEST_LENGTH = 16  # Hexadecimal digits in each part of a stamp's name.
ORDER_PACKAGES = {"orders", "timed"}

# Not resolved: numba files its cache under the path as imported, with any symbolic links in it.
_PACKAGE = Path(__file__).absolute().parent.parent
_lock = threading.Lock()
_compiling = threading.RLock()
_children: list[subprocess.Popen[bytes]] = []
_loaded: set[str] = set()

# Windows ignores start_new_session; these keep Ctrl+C and a console window from a child.
if sys.platform == "win32":
    _WINDOWS_FLAGS = subprocess.CREATE_NEW_PROCESS_GROUP | subprocess.CREATE_NO_WINDOW
else:
    _WINDOWS_FLAGS = 0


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


def subroutine(function: Function, *, inline: bool = False) -> Function:
    """Mark a function that only kernels of the same module call. It may allocate no array.

    That spares it the counting of references, which would cost more than most of them do.
    """
    import numba

    options = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "_nrt": False}
    return cast(Function, numba.njit(error_model="numpy", forceinline=inline, **options)(function))


def inlined(function: Function) -> Function:
    """A subroutine that is copied into its callers, since passing its arrays would cost more."""
    return subroutine(function, inline=True)


@functools.cache
def lasting_cache_folder() -> Path | None:
    """The user's choice or else the user's cache, whichever is the first that is writable."""
    for chosen in (os.environ.get("NUMBA_CACHE_DIR"), None):
        with contextlib.suppress(OSError, RuntimeError):
            folder = Path(chosen or platformdirs.user_cache_path("loadbal") / "kernels")
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
            return folder
    return None


@functools.cache
def cache_folder() -> Path | None:
    """A lasting folder, or failing that one for this run alone."""
    if folder := lasting_cache_folder():
        return folder
    try:
        folder = Path(tempfile.mkdtemp(prefix="loadbal-kernels-"))
    except OSError:
        return None
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return folder


def compiling_notice() -> str:
    """What to tell a user who waits for the compiler."""
    if lasting_cache_folder():
        return "First run: the solver is being compiled. This happens once."
    return (
        "The solver is being compiled, as on every run: no cache folder is writable. "
        "Set NUMBA_CACHE_DIR to one that is."
    )


def _target() -> list[str | None]:
    """The processor that numba compiles for. Computers that share a cache may differ in it."""
    from llvmlite import binding

    target = [binding.get_process_triple()]
    if os.environ.get("NUMBA_CPU_NAME") != "generic":
        target.append(binding.get_host_cpu_name())
        with contextlib.suppress(RuntimeError):  # LLVM cannot list them on every system.
            target.append(binding.get_host_cpu_features().flatten())
    overrides = ("NUMBA_CPU_NAME", "NUMBA_CPU_FEATURES", "NUMBA_ENABLE_AVX")
    return [*target, *map(os.environ.get, overrides)]


def _digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:DIGEST_LENGTH]


@functools.cache
def _stamps() -> dict[str, Path]:
    """Per kernel module, a file that exists while numba's cache holds its code.

    numba has a slot for each source path and minor version of Python. A slot holds one version of
    the source's content and of numba, for any number of processors. So a stamp is named
    `slot-version-processor.ready`.
    """
    folder = cache_folder() or Path()
    numba_version = importlib.metadata.version("numba")
    processor = _digest(_target())
    stamps = {}
    for path in sorted(_PACKAGE.rglob("*_kernels.py"), key=lambda path: -path.stat().st_size):
        slot = _digest(str(path), sys.version_info[:2], getattr(sys, "abiflags", ""))
        version = _digest(path.read_bytes(), numba_version)
        module = ".".join(path.relative_to(_PACKAGE.parent).with_suffix("").parts)
        stamps[module] = folder / f"{slot}-{version}-{processor}.ready"
    return stamps


def _remove_stale_stamps(stamp: Path) -> None:
    """Those of other versions in this one's slot, and those of releases that named no slot."""
    slot, version, _ = stamp.name.split("-")
    for other in stamp.parent.glob("*.ready"):
        is_replaced = other.name.startswith(f"{slot}-") and version not in other.name
        if is_replaced or re.fullmatch("[0-9a-f]+", other.stem):
            other.unlink(missing_ok=True)


def _needed(for_orders: bool) -> list[str]:
    """A plain instance need not load those for orders."""
    return [name for name in _stamps() if for_orders or not ORDER_PACKAGES & set(name.split("."))]


def missing_kernels() -> list[str]:
    """The modules that must be compiled before they can be loaded. It does not import numba."""
    return [name for name, stamp in _stamps().items() if name not in _loaded and not stamp.exists()]


def _dealt(modules: list[str], count: int) -> list[list[str]]:
    """Share them among so many compilers. They come largest first, and size stands for time."""
    hands: list[list[str]] = [[] for _ in range(count)]
    sizes = {m: (_PACKAGE.parent / f"{m.replace('.', '/')}.py").stat().st_size for m in modules}
    for module in modules:
        min(hands, key=lambda hand: sum(map(sizes.__getitem__, hand))).append(module)
    return hands


def compile_in_background() -> None:
    """Start filling the cache, if it needs that, and return at once."""
    with _lock:
        missing = missing_kernels()
        folder = cache_folder()
        if _children or folder is None:
            return
        count = min(len(missing), os.cpu_count() or 1, MOST_CHILDREN)
        program = (
            "import sys; sys.path.insert(0, sys.argv[1]);"
            "from solver_core.run.kernels import load; [load(name) for name in sys.argv[2:]]"
        )
        for modules in _dealt(missing, count):
            command = [sys.executable, "-c", program, str(_PACKAGE.parent), *modules]
            try:
                child = subprocess.Popen(
                    command,
                    env=os.environ | {"NUMBA_CACHE_DIR": str(folder)},
                    stdin=subprocess.DEVNULL,
                    stdout=subprocess.DEVNULL,
                    stderr=subprocess.DEVNULL,
                    start_new_session=True,  # Ctrl+C ends the solve, not the compiling.
                    creationflags=_WINDOWS_FLAGS,
                )
            except OSError:
                return
            _children.append(child)
            atexit.register(child.terminate)


def load(module: str) -> None:
    """Import a kernel module, which compiles it unless it is cached, and stamp it as ready."""
    importlib.import_module(module)
    _loaded.add(module)
    if cache_folder() is not None:
        with contextlib.suppress(OSError):
            _stamps()[module].touch()
            _remove_stale_stamps(_stamps()[module])


def load_kernels(interrupted: Callable[[], bool], for_orders: bool = False) -> bool:
    """Load the kernels. False if interrupted.

    If any must be compiled first, all are, so that one run fills a cache that can be kept.
    """
    compile_in_background()
    while any(child.poll() is None for child in _children):
        if interrupted():
            return False
        time.sleep(POLL_SECONDS)
    for module in _needed(for_orders):
        if module not in _loaded:
            if not import_unless_stopped(module, interrupted):
                return False
            load(module)
    return True
