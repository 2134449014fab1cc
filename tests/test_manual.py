"""The commands and snippets of the manual, and the examples, all run."""

import re
import runpy
import shlex

import pytest

from tests.support import DATA, ROOT, run_notebook

pytestmark = pytest.mark.usefixtures("checkout")

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.S | re.M)


def without_times(line):
    return re.sub(r"\b\d+\.\d\d\b", "", line).split()


@pytest.mark.slow
@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_a_pages_commands_snippets_and_links_work(cli, page):
    for line in "".join(blocks(page, "sh")).splitlines():
        if line.startswith("qapmodels "):
            assert cli(*shlex.split(line, comments=True)[1:]).code == 0, line
    for transcript in "".join(blocks(page, "console")).split("$ qapmodels ")[1:]:
        command, *shown = transcript.splitlines()
        printed = list(map(without_times, cli(*shlex.split(command)).out.splitlines()))
        assert [s for s in shown if without_times(s) not in printed and "..." not in s] == []
    exec("\n".join(blocks(page, "python")), {})
    for target in re.findall(r"\]\(([^)#:]+)[)#]", page.read_text(encoding="utf-8")):
        assert (page.parent / target).exists(), target


def examples():
    """Those that are as they were released run in test_released.py."""
    released = {path.read_bytes() for path in DATA.glob("released/examples-*/*.*")}
    return [path for path in sorted(ROOT.glob("examples/*.*")) if path.read_bytes() not in released]


@pytest.mark.slow
@pytest.mark.parametrize("path", examples(), ids=lambda path: path.name)
def test_an_example_runs(capfd, path):
    if path.suffix == ".ipynb":
        assert "problem" in run_notebook(path)
    else:
        runpy.run_path(path, run_name="__main__")
        assert capfd.readouterr().out


def test_the_formulations_page_is_that_of_the_docstrings():
    generator = runpy.run_path(ROOT / "docs" / "generate.py")
    assert generator["PAGE"].read_text(encoding="utf-8") == generator["page"](), "run make docs"
