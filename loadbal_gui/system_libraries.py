"""Finds what Qt needs from a Linux system before Qt aborts for the lack of it.

Only the standard library is used here, because run.py asks before anything is installed.
"""

from __future__ import annotations

import ctypes
import os
import shlex
import shutil
import sys
from typing import NamedTuple


class Library(NamedTuple):
    """A shared library's file name, and the packages that hold it on Debian and on Arch."""

    file: str
    debian: str
    arch: str


_ALWAYS = (
    Library("libGL.so.1", "libgl1", "libglvnd"),
    Library("libEGL.so.1", "libegl1", "libglvnd"),
    Library("libglib-2.0.so.0", "libglib2.0-0", "glib2"),
    Library("libfontconfig.so.1", "libfontconfig1", "fontconfig"),
    Library("libfreetype.so.6", "libfreetype6", "freetype2"),
    Library("libdbus-1.so.3", "libdbus-1-3", "dbus"),
    Library("libxkbcommon.so.0", "libxkbcommon0", "libxkbcommon"),
    Library("libX11.so.6", "libx11-6", "libx11"),
    Library("libzstd.so.1", "libzstd1", "zstd"),
)
_FOR_X11 = (
    Library("libX11-xcb.so.1", "libx11-xcb1", "libx11"),
    Library("libxkbcommon-x11.so.0", "libxkbcommon-x11-0", "libxkbcommon-x11"),
    Library("libxcb-cursor.so.0", "libxcb-cursor0", "xcb-util-cursor"),
    Library("libxcb-icccm.so.4", "libxcb-icccm4", "xcb-util-wm"),
    Library("libxcb-image.so.0", "libxcb-image0", "xcb-util-image"),
    Library("libxcb-keysyms.so.1", "libxcb-keysyms1", "xcb-util-keysyms"),
    Library("libxcb-render-util.so.0", "libxcb-render-util0", "xcb-util-renderutil"),
    Library("libxcb-util.so.1", "libxcb-util1", "xcb-util"),
    *(
        Library(f"libxcb-{part}.so.{version}", f"libxcb-{part}{version}", "libxcb")
        for part, version in (
            ("randr", 0), ("render", 0), ("shape", 0), ("shm", 0), ("sync", 1), ("xfixes", 0),
            ("xkb", 1),
        )
    ),
)  # fmt: skip
_FOR_WAYLAND = (
    Library("libwayland-client.so.0", "libwayland-client0", "wayland"),
    Library("libwayland-cursor.so.0", "libwayland-cursor0", "wayland"),
)


def _platform() -> str:
    chosen = os.environ.get("QT_QPA_PLATFORM", "").split(";")[0].split(":")[0]
    only_wayland = os.environ.get("WAYLAND_DISPLAY") and not os.environ.get("DISPLAY")
    return chosen or ("wayland" if only_wayland else "xcb")


def _loads(file: str) -> bool:
    try:
        ctypes.CDLL(file)
    except OSError:
        return False
    return True


def missing_libraries(window: bool = True) -> list[Library]:
    """What is missing for a real window, or else for Qt without a display."""
    if sys.platform != "linux":
        return []
    extra = {"xcb": _FOR_X11, "wayland": _FOR_WAYLAND}.get(_platform(), ()) if window else ()
    return [library for library in (*_ALWAYS, *extra) if not _loads(library.file)]


def install_commands(libraries: list[Library]) -> list[list[str]]:
    """The commands for this system's package manager, to be run as root; none if it is unknown."""
    if shutil.which("apt-get"):
        packages = sorted({library.debian for library in libraries})
        return [["apt-get", "update"], ["apt-get", "install", "-y", *packages]]
    for manager in ("dnf", "zypper"):
        if shutil.which(manager):
            return [[manager, "install", "-y", *(f"{lib.file}()(64bit)" for lib in libraries)]]
    if shutil.which("pacman"):
        packages = sorted({library.arch for library in libraries})
        return [["pacman", "-S", "--needed", "--noconfirm", *packages]]
    return []


def advice(libraries: list[Library]) -> str:
    names = ", ".join(library.file for library in libraries)
    prefix = "" if os.geteuid() == 0 else "sudo "
    command = " && ".join(prefix + shlex.join(line) for line in install_commands(libraries))
    how = f"with:\n\n    {command}\n" if command else "with your package manager."
    return f"loadbal needs system libraries that are missing: {names}\nInstall them {how}"


def _x_server_answers() -> bool:
    xcb = ctypes.CDLL("libxcb.so.1")
    xcb.xcb_connect.restype = ctypes.c_void_p
    connection = ctypes.c_void_p(xcb.xcb_connect(None, None))
    failed = xcb.xcb_connection_has_error(connection)
    if failed:
        xcb.xcb_disconnect(connection)
    # A good connection stays open: a bare X server resets when its last client leaves.
    return not failed


def display_problem() -> str | None:
    """Why no window can open, with what to do about it; None if one can."""
    if sys.platform != "linux":
        return None
    if missing := missing_libraries():
        return advice(missing)
    if _platform() == "xcb" and not os.environ.get("WAYLAND_DISPLAY") and not _x_server_answers():
        display = os.environ.get("DISPLAY")
        cause = f"the display {display} does not answer" if display else "there is no display"
        return f"loadbal cannot open its window: {cause}. loadbal-solve works without one."
    return None
