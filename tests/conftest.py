import compileall
import shutil
import signal

import pytest
from hypothesis import HealthCheck, settings

from bridge import FourTiTwo
from bridge.backends.engines.discovery import wheel_programs
from tests import support
from tests.support import BUILDS, ROOT, build, missing

settings.register_profile(
    "seeded", derandomize=True, deadline=None, max_examples=60, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")
# A shell's background job starts with Ctrl-C ignored, and would hand that on to the programs that the tests interrupt.
signal.signal(signal.SIGINT, signal.default_int_handler)


def pytest_addoption(parser):
    parser.addoption("--quick", action="store_true", help="no engines, no slow tests, and few random examples")


def pytest_configure(config):
    # An installed copy has its byte code. Where Python is told to write none, each command that a test starts would
    # compile the package again, which is a third of a small question's time.
    if not hasattr(config, "workerinput"):
        compileall.compile_dir(ROOT / "bridge", quiet=2)
    support.IS_QUICK = config.getoption("--quick")
    if support.IS_QUICK:
        settings.register_profile("quick", settings.get_profile("seeded"), max_examples=8)
        settings.load_profile("quick")


def pytest_collection_modifyitems(config, items):
    if config.getoption("--quick"):
        items[:] = [item for item in items if not item.get_closest_marker("slow")]


@pytest.fixture(params=BUILDS, scope="session")
def engine(request):
    return build(request.param)


@pytest.fixture(params=["python", "compiled", *BUILDS], scope="session")
def backend(request):
    return build(request.param) if request.param in BUILDS else request.param


@pytest.fixture(params=["4ti2-path", "4ti2-wheel"], scope="session")
def four_ti_two(request):
    path = shutil.which("4ti2-markov") if request.param == "4ti2-path" else next(iter(wheel_programs("markov")), None)
    return FourTiTwo(path) if path and not support.IS_QUICK else missing(request.param)
