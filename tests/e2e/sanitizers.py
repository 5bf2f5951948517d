"""A pytest plugin for a sanitized build: a report from any process fails the test that made it."""

import re
import subprocess

import pytest
from harness import BUILD, SANITIZERS

EXIT_STATUS = 66  # See tests/sanitize/defaults.cpp.
REPORT = re.compile(r"\w+Sanitizer|runtime error:")

CANNOT_APPLY = {
    "test_dockerfile.py": "it builds programs of its own, without sanitizers",
    "test_package.py": "it packages the optimised build",
    "test_bench.py": "the benchmarks use the optimised build",
    "test_memory_follows_the_objects": "it would measure the sanitizer's own memory",
}
if "thread" in SANITIZERS:
    CANNOT_APPLY |= dict.fromkeys(
        [
            "test_adaptive.py",
            "test_example_vip.py",
            "test_inputs.py",
            "test_reference_policies.py",
            "test_vip_reference.py",
        ],
        "it only reads files or runs in virtual time, with one thread",
    )

deselected = {}


def pytest_collection_modifyitems(config, items):
    for item in items:
        for part, reason in CANNOT_APPLY.items():
            if part in item.nodeid:
                deselected[item] = f"{part}: {reason}"
    items[:] = [item for item in items if item not in deselected]
    config.hook.pytest_deselected(items=list(deselected))


def pytest_terminal_summary(terminalreporter):
    for line in sorted(set(deselected.values())):
        terminalreporter.write_line(f"DESELECTED {line}")


def symbolized(report):
    """TSan, and any sanitizer in a container, gives only addresses."""

    def place(frame):
        command = ["addr2line", "-Cfp", "-e", BUILD / "bin" / frame[1], frame[2]]
        return subprocess.run(command, capture_output=True, text=True).stdout.strip()

    return re.sub(r"\(\S*?(tiernet|tiernet-node)\+(0x\w+)\)", place, report)


@pytest.fixture(scope="session", autouse=True)
def new_reports(tmp_path_factory):
    """Gives a function that reads the reports made since its last call."""
    folder = tmp_path_factory.mktemp("sanitizers")
    seen = set()

    def read(logs):
        files = {*folder.iterdir(), *logs.glob("**/logs/*.log")} - seen
        texts = {file: file.read_text(errors="replace") for file in files}
        reports = {file: text for file, text in texts.items() if REPORT.search(text)}
        seen.update(reports)
        return "".join(f"{file}\n{symbolized(text)}\n" for file, text in reports.items())

    with pytest.MonkeyPatch.context() as patch:
        for tool in ("ASAN", "UBSAN", "TSAN"):
            patch.setenv(f"{tool}_OPTIONS", f"log_path={folder}/report")
        # TSan writes a scratch file in each process, which must not count as wear.
        patch.setenv("TEST_TMPDIR", "/dev/shm")
        yield read
    if reports := read(tmp_path_factory.getbasetemp()):
        pytest.fail(reports, pytrace=False)


@pytest.fixture(autouse=True)
def no_reports(new_reports, tmp_path):
    """Routers in containers cannot reach the reports' folder, but a run saves their logs."""
    yield
    if reports := new_reports(tmp_path):
        pytest.fail(reports, pytrace=False)
