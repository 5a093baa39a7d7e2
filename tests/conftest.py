import gc

import cv2
import numpy as np
import pytest
from hypothesis import HealthCheck, settings
from threadpoolctl import threadpool_limits

from tests.app.visitor import Visitor
from tests.serving import running_app

settings.register_profile(
    "quick",
    max_examples=25,
    deadline=None,
    derandomize=True,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("quick")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Making the course and starting the app are slow, so one worker does the first, and two the second."""
    for item in items:
        folder, module = item.path.parent.name, item.path.stem
        if folder == "course" or (module == "test_course" and "folder" in item.fixturenames):
            item.add_marker(pytest.mark.xdist_group("course"))
        elif "address" in item.fixturenames:
            item.add_marker(pytest.mark.xdist_group("app A-L" if module < "test_m" else "app M-Z"))


@pytest.fixture(scope="session", autouse=True)
def as_in_a_command():
    """Idle threads would spin on the other worker's core, and what was imported needn't be searched for garbage."""
    threadpool_limits(1, "blas")
    cv2.setNumThreads(1)
    gc.freeze()
    gc.set_threshold(20_000)
    # Once it has freed a block this large, the C library keeps smaller ones for reuse.
    np.empty(30_000_000, np.uint8)


@pytest.fixture(scope="session")
def address(tmp_path_factory):
    """Of the app, which must get through all its tests without a traceback."""
    log = tmp_path_factory.mktemp("app") / "server.log"
    with running_app(log, works_ahead=False) as (address, _):
        yield address
    assert "Traceback" not in log.read_text(), log.read_text()


@pytest.fixture
def new_visitor(address):
    visitors = []
    yield lambda: visitors.append(Visitor(address)) or visitors[-1]
    for visitor in visitors:
        visitor.leave()


@pytest.fixture
def visitor(new_visitor):
    return new_visitor()


@pytest.fixture
def random():
    return np.random.default_rng(7)
