import pytest

from tests.support import build


@pytest.fixture(params=["singular-path", "singular-wheel"])
def singular(request):
    return build(request.param)


@pytest.fixture(params=["macaulay2-path", "macaulay2-wheel"])
def macaulay2(request):
    return build(request.param)
