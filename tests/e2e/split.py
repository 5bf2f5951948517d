"""A pytest plugin that tells the tests of scripts/test from those of scripts/test-slow."""

import harness
import pytest

PRIVILEGED_BACKENDS = {"docker", "mininet", "swarm"}


def pytest_itemcollected(item):
    parameters = item.callspec.params if hasattr(item, "callspec") else {}
    if "engines" in item.fixturenames or parameters.get("backend") in PRIVILEGED_BACKENDS:
        item.add_marker(pytest.mark.slow)


@pytest.hookimpl(tryfirst=True)
def pytest_runtest_setup(item):
    harness.in_slow_test = item.get_closest_marker("slow") is not None


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item):
    report = yield
    if report.skipped and not item.get_closest_marker("slow"):
        report.outcome = "failed"
        report.longrepr = f"Only a test that is marked slow may skip: {report.longrepr}"
    return report
