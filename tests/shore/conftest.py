"""One browser for each file: while Playwright runs, no other test can start an event loop."""

import pytest

from tests.broker import Broker
from tests.console import Backstage, Screens, chromium
from tests.shore.post import Post


@pytest.fixture(scope="module")
def browser():
    with chromium() as browser:
        yield browser


@pytest.fixture
def unstarted(browser, tmp_path):
    with Broker(tmp_path) as broker, Backstage() as stage, Screens(browser) as screens:
        yield Post(tmp_path / "shore", broker, stage, screens)


@pytest.fixture
def post(unstarted):
    unstarted.start()
    return unstarted
