import os
import sys

import pytest
from hypothesis import HealthCheck, settings
from numba.core import event
from numba.core.dispatcher import Dispatcher

from benchmarks.server import serving
from goulot.service.warmup import warm_up

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(scope="session", autouse=True)
def no_settings_from_outside():
    with pytest.MonkeyPatch.context() as patch:
        for name in [name for name in os.environ if name.startswith("GOULOT_")]:
            if name != "GOULOT_CACHE_DIR":
                patch.delenv(name)
        patch.setenv("GOULOT_STRICT_CHECKS", "true")  # A plan that fails the last check is fatal.
        yield


@pytest.fixture(scope="session")
def server():
    with serving() as running:
        yield running


@pytest.fixture(scope="session")
def http(server):
    return server.http


@pytest.fixture(scope="session", autouse=True)
def no_kernel_that_the_warm_up_missed():
    """An argument of another type would make a ready server compile while a caller waits."""

    class Refusal(event.Listener):
        def on_start(self, compiling):
            function = compiling.data["dispatcher"].py_func
            if function in warmed:
                raise AssertionError(
                    f"{function.__name__} compiles again: {compiling.data['args']}"
                )

        def on_end(self, _):
            pass

    warm_up()
    warmed = {
        each.py_func
        for name, module in list(sys.modules.items())
        if name.startswith("goulot.")
        for each in vars(module).values()
        if isinstance(each, Dispatcher) and each.targetoptions.get("nogil")
    }
    with event.install_listener("numba:compile", Refusal()):
        yield
