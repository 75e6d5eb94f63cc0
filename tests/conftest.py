import pytest
from hypothesis import HealthCheck, settings

from tests.support import BUILDS, build

settings.register_profile(
    "seeded", derandomize=True, deadline=None, max_examples=60, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(params=BUILDS, scope="session")
def engine(request):
    return build(request.param)


@pytest.fixture(params=["python", *BUILDS], scope="session")
def backend(request):
    return "python" if request.param == "python" else build(request.param)
