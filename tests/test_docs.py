import doctest
import os
import re
import tomllib
from pathlib import Path
from xml.etree import ElementTree

import pytest

import solver_core
from solver_core.cli.arguments import make_parser
from tests.documents import ROOT, follow

SHARDS = ROOT / "docs" / "tutorial-shards.md"
PAGES = [ROOT / "README.md", *sorted(set(ROOT.glob("docs/*.md")) - {SHARDS})]
needs_shell = pytest.mark.skipif(os.name == "nt", reason="the examples are for a POSIX shell")


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@needs_shell
@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_examples_run(page):
    follow(page)


@needs_shell
def test_the_shard_recipe_runs_each_of_todays_tests_once():
    follow(SHARDS)
    reports = [ElementTree.parse(path) for path in Path("new-timings").iterdir()]
    ran = [case.get("name") for report in reports for case in report.iter("testcase")]
    assert len(reports) == 2 and sorted(ran) == [
        "test_add_item", "test_card", "test_query[a::b]", "test_query[red shoes]", "test_remove",
    ]  # fmt: skip


@pytest.mark.parametrize("name", solver_core.__all__)
def test_each_public_name_has_an_example_that_holds(name):
    public = {name: getattr(solver_core, name) for name in solver_core.__all__}
    examples = doctest.DocTestFinder().find(public[name], name, globs=public)
    outcomes = list(map(doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run, examples))
    assert outcomes[0].attempted and not any(outcome.failed for outcome in outcomes)


def test_every_flag_is_described():
    page = (ROOT / "docs" / "command-line.md").read_text(encoding="utf-8")
    flags = set(re.findall(r"--[a-z-]+", make_parser().format_usage())) - {"--version"}
    assert flags <= set(re.findall(r"--[a-z-]+", page))


def test_the_links_of_the_readme_lead_somewhere():
    links = re.findall(r"\]\(([^)#]+)", (ROOT / "README.md").read_text(encoding="utf-8"))
    assert [link for link in links if not (ROOT / link).exists()] == []


def test_the_version_is_the_same_everywhere():
    version = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["version"]
    assert f"\nversion: {version}\n" in (ROOT / "CITATION.cff").read_text()
    assert re.search(r"(?m)^## (\d.*)", (ROOT / "CHANGELOG.md").read_text())[1] == version
