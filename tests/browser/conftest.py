import pytest
from playwright.sync_api import expect

from tests.browser import pages

expect.set_options(timeout=pages.PATIENCE)


@pytest.fixture(scope="module")
def browser():
    with pages.chromium() as browser:
        yield browser


@pytest.fixture
def page(browser):
    with pages.new_page(browser) as page:
        yield page
        assert not page.foreign, "a page must need no internet"


@pytest.fixture(scope="module")
def voila():
    """A notebook's name → its address."""
    with pages.course() as server:
        yield lambda notebook: server.url.replace("index", notebook)
