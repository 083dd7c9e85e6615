"""Importing a heavy module, which can take a second, while still answering a stop."""

import importlib
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait

_done: set[str] = set()
POLL_SECONDS = 0.01  # How soon a stop is heard.


def import_unless_stopped(module: str, should_stop: Callable[[], bool]) -> bool:
    """Import on another thread; False if stopped first, and the import then runs on by itself."""
    if module not in _done:
        executor = ThreadPoolExecutor(1, "importer")
        future = executor.submit(importlib.import_module, module)
        executor.shutdown(wait=False)
        while not wait([future], POLL_SECONDS).done:
            if should_stop():
                return False
        future.result()
        _done.add(module)
    return True
