import httpx
import pytest

from tests.web.server import serving


@pytest.fixture(scope="session")
def site(sqlite8):
    with serving(sqlite8) as url, httpx.Client(base_url=url, timeout=60, trust_env=False) as client:
        yield client
