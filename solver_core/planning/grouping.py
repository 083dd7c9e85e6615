"""Keep-together labels from the names of tests."""

import re
from dataclasses import replace

from solver_core.base.errors import InputError
from solver_core.base.text import counted, listed
from solver_core.model.loaded import Loaded

SCOPES = ("file", "class")
# A source file, alone or with the test after it: pytest's "::", Vitest's " > ", RSpec's "[1:2]".
_FILE = re.compile(
    r"(?P<file>(?:\w:)?[^:>]*?\.(?:py|rb|[cm]?[jt]sx?|php|feature|exs|rs))"
    r"(?:::(?P<node>.*)| > (?P<titles>.*)|\[[\d:]+\]|:\d+)?",
    re.DOTALL,
)
# "org.ShopTest$Inner.adds(int)", "example.com/shop.TestAdds", "ShopTest#adds" and "shop::adds"
_MEMBER = re.compile(r"([^\s(\[]+)(?:\.|#|::)[^\s(\[.#:]+(?:[\s(\[]|$)")


def label_of(name: str, scope: str) -> str:
    """The file or class of a test, or "". A test outside any class goes with its file."""
    if found := _FILE.fullmatch(name):
        if scope == "class" and found["node"]:
            return "::".join([found["file"], *found["node"].partition("[")[0].split("::")[:-1]])
        if scope == "class" and found["titles"]:
            return " > ".join([found["file"], *found["titles"].split(" > ")[:-1]])
        return found["file"]
    if found := _MEMBER.match(name):
        return re.split(r"[$+]", found[1])[0] if scope == "file" else found[1]
    return ""


def keep_together(loaded: Loaded, scope: str) -> Loaded:
    """Label the jobs by their file or class. The list's own groups still hold."""
    instance = loaded.instance
    names = instance.job_names.tolist()
    labels = [label_of(name, scope) for name in names]
    notes = loaded.notes
    if loose := [name for name, label in zip(names, labels, strict=True) if not label]:
        if len(loose) == len(names):
            raise InputError(f"The names tell no {scope} to keep together: {listed(loose, 3)}")
        notes += (
            f"The name tells no {scope} for {counted(len(loose), 'job')}: {listed(loose, 3)}.",
        )
    if instance.uses("together"):
        labels = _joined(labels, instance.together.tolist())
    return replace(loaded, instance=instance.replace(together=labels), schedule=None, notes=notes)


def _joined(labels: list[str], own: list[str]) -> list[str]:
    """A job has one label, so groups that share a job become one."""
    parent: dict[str, str] = {}

    def root(label: str) -> str:
        while label in parent:
            parent[label] = parent.get(parent[label], parent[label])  # Keeps the paths short.
            label = parent[label]
        return label

    for label, other in zip(labels, own, strict=True):
        if label and other and root(label) != root(other):
            parent[root(label)] = root(other)
    return [root(label or other) for label, other in zip(labels, own, strict=True)]
