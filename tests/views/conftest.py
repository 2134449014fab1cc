import pytest


@pytest.fixture
def visit(browser):
    """Open a page, which must raise no error or dialog and ask for no other file."""
    page, surprises = browser.new_page(offline=True, viewport={"width": 1280, "height": 720}), []
    for event in ("pageerror", "dialog"):
        page.on(event, lambda surprise: surprises.append(surprise))
    page.on("request", lambda r: r.url.endswith(".html") or surprises.append(r.url))

    def go(path):
        page.goto(path.as_uri())
        return page

    yield go
    page.close()
    assert surprises == []
