import pytest
from playwright.sync_api import expect

from tests.support import User, chromium, dashboard

expect.set_options(timeout=60_000)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if "browser" in item.fixturenames:
            item.add_marker("browser")
            # Those that share a server go to one worker, and those that start their own to another.
            group = "own" if item.path.stem in ("test_hosting", "test_installed") else "shared"
            item.add_marker(pytest.mark.xdist_group(group))


@pytest.fixture(scope="session")
def browser():
    with chromium() as started:
        yield started


@pytest.fixture(scope="session")
def server(browser):
    with dashboard() as url:
        yield url


@pytest.fixture
def new_user(browser, request):
    """Makes visitors: to the shared dashboard, or to one at `url`. None may reach another host."""
    users = []

    def make(url=None, **size):
        users.append(User(browser, url or request.getfixturevalue("server"), **size))
        return users[-1]

    yield make
    for each in users:
        each.context.close()
    assert not [address for each in users for address in each.other_hosts]


@pytest.fixture
def user(new_user):
    return new_user()
