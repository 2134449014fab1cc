"""The commands and snippets of the manual, and the examples, all run."""

import re
import runpy
import shlex

import pytest

from tests.support import DATA, ROOT

pytestmark = pytest.mark.usefixtures("checkout")

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.S | re.M)


def without_times(line):
    return re.sub(r"\b\d+\.\d\d\d?\b", "", line).split()


@pytest.mark.slow
@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_a_pages_commands_and_snippets_work(cli, page):
    for line in "".join(blocks(page, "sh")).splitlines():
        if line.startswith("qapmodels "):
            assert cli(*shlex.split(line, comments=True)[1:]).code == 0, line
    for transcript in "".join(blocks(page, "console")).split("$ qapmodels ")[1:]:
        command, *shown = transcript.splitlines()
        printed = list(map(without_times, cli(*shlex.split(command)).out.splitlines()))
        assert [s for s in shown if without_times(s) not in printed and "..." not in s] == []
    exec("\n".join(blocks(page, "python")), {})


def anchors_of(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", [*PAGES, ROOT / "CONTRIBUTING.md"], ids=lambda page: page.name)
def test_a_pages_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\(([^)#:]*)#?([^):]*)\)", page.read_text(encoding="utf-8")):
        target = page.parent / file if file else page
        assert target.exists(), file
        assert not anchor or anchor in anchors_of(target), f"{file}#{anchor}"


def examples():
    """Those that are as they were released run in test_released.py."""
    released = {path.read_bytes() for path in DATA.glob("released/examples-*/*.*")}
    return [
        path for path in sorted(ROOT.glob("examples/*.py")) if path.read_bytes() not in released
    ]


@pytest.mark.slow
@pytest.mark.parametrize("path", examples(), ids=lambda path: path.name)
def test_an_example_runs(capfd, path):
    runpy.run_path(path, run_name="__main__")
    assert capfd.readouterr().out


def test_the_formulations_page_is_that_of_the_docstrings():
    generator = runpy.run_path(ROOT / "docs" / "generate.py")
    assert generator["PAGE"].read_text(encoding="utf-8") == generator["page"](), "run make docs"
