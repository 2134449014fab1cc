"""The manual builds as a site that is complete, and that needs no network."""

import re
import subprocess
import sys

import pytest
from typer.main import get_command

import qapmodels as qm
from qapmodels.cli import app
from tests.support import ROOT

# One worker runs them all, so that the site is built once.
pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("site")]

# An address on another host in anything that a browser loads, which a link is not.
LOADED = re.compile(r"""(?:\bsrc=|<link [^>]*href=|url\(|@import )["']?(?:https?:)?//""")


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("site")
    command = [sys.executable, "-m", "mkdocs", "build", "--strict", "--site-dir", folder]
    subprocess.run(command, cwd=ROOT, check=True)
    return folder


@pytest.fixture
def page(browser):
    """Yield a phone's page. It must have no script error, and ask for nothing but files."""
    page = browser.new_page(viewport={"width": 390, "height": 800}, offline=True)
    requests, errors = [], []
    page.on("request", lambda request: requests.append(request.url))
    page.on("pageerror", lambda error: errors.append(error))
    yield page
    page.close()
    assert [url for url in requests if not url.startswith(("file:", "blob:", "data:"))] == []
    assert errors == []


def text_of(path):
    return path.read_text(encoding="utf-8")


def test_no_file_loads_anything_from_the_network(site):
    files = [*site.rglob("*.html"), *site.rglob("*.css")]
    assert len(files) > len(list(ROOT.glob("docs/*.md")))
    assert [file.name for file in files if LOADED.search(text_of(file))] == []


def test_the_reference_has_every_public_name_and_command(site):
    reference = "".join(map(text_of, site.glob("reference/*.html")))
    expected = [f'id="qapmodels.{name}"' for name in qm.__all__]
    expected += [f'id="qapmodels.plots.{name}"' for name in qm.plots.__all__]
    expected += [f"Usage: qapmodels {name} " for name in get_command(app).commands]
    assert [text for text in expected if text not in reference] == []


def test_the_home_page_is_the_readme_and_links_to_real_samples(site):
    home = text_of(site / "index.html")
    assert text_of(ROOT / "README.md").splitlines()[2] in home
    for sample in ("samples/lesson.html", "samples/comparison.html"):
        assert f'href="{sample}"' in home
        assert "tdtsp" in text_of(site / sample)


@pytest.mark.parametrize("name", ["methods", "bounds", "formulations", "proof-format", "tutorial"])
def test_the_mathematics_is_typeset_and_fits_a_phone(site, page, name):
    page.goto((site / f"{name}.html").as_uri())
    formulas = text_of(ROOT / "docs" / f"{name}.md").count("```math")
    assert page.locator("math[display=block]").count() == formulas > 0
    assert not re.search(r"[$\\][a-z(\\]", page.locator("article").inner_text())
    assert page.evaluate("document.documentElement.scrollWidth") <= 390


def test_the_search_works_without_a_server(site, page):
    page.goto((site / "index.html").as_uri())
    page.locator(".md-header__button[for=__search]").click()
    page.locator(".md-search__input").press_sequentially("Sinkhorn")
    page.locator(".md-search-result__link").first.click()
    page.wait_for_url("**/bounds.html*")
    assert "Sinkhorn" in page.locator("article").inner_text()
