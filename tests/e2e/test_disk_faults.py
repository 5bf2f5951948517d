"""The file tier of a real router, when the router is killed or its disk is full or damaged."""

import itertools
import math
import os
import random
import re
import subprocess

import pytest
from harness import require, wait_for
from lab import ANY_TCP, NODE, data, pass_through
from ndn import encoding


def start(lab, wrapper=()):
    tier = {"medium": "file", "capacity": "256MiB", "path": "disk", "keep": True}
    return lab.node("node", wrapper, applications=ANY_TCP, tiers=[tier])


def packet(number):
    generator = random.Random(number)
    return data(f"/p/{number}/x", generator.randbytes(generator.randrange(1000, 8000)))


def fill(lab, node, numbers):
    """Passes packets through the router, whose producer then leaves."""
    pair = consumer, producer = lab.peer(node.address("tcp")), lab.peer(node.address("tcp"))
    assert producer.command("register", "/p") == 200
    for number in numbers:
        pass_through(pair, f"/p/{number}/x", packet(number))
    assert producer.command("unregister", "/p") == 200


def cached(lab, node, numbers):
    """Those that the router has, each of which must be right to the byte."""
    consumer, found = lab.peer(node.address("tcp")), set()
    for number in numbers:
        consumer.ask(f"/p/{number}/x")
        if (answer := consumer.receive()) != encoding.NackReason.NO_ROUTE:
            assert answer == packet(number)
            found.add(number)
    return found


def assert_logged_without_flood(lab, node, words):
    errors = node.count("device_errors")
    lines = [line for line in (lab.folder / "node.log").read_text().splitlines() if words in line]
    assert errors > 0
    assert 1 <= len(lines) <= 1 + math.log2(errors)


def test_what_was_durable_outlasts_kill_9(lab):
    numbers, node = itertools.count(), start(lab)
    asked, durable = [], set()
    for _ in range(5):
        # The kill comes within the 2 ms for which the last of these wait to be written.
        fill(lab, node, batch := list(itertools.islice(numbers, 100)))
        node.process.kill()
        node.process.wait()
        asked += batch
        node = start(lab)
        found = cached(lab, node, asked)
        assert found > durable
        durable = found
    assert node.count("device_errors") == 0

    fill(lab, node, batch := list(itertools.islice(numbers, 100)))
    node.stop()
    assert cached(lab, start(lab), asked + batch) == durable | set(batch)


def test_a_prefix_finds_what_was_kept(lab):
    node = start(lab)
    fill(lab, node, range(3))
    node.stop()
    consumer = lab.peer(start(lab).address("tcp"))
    consumer.ask("/p/1", can_be_prefix=True)
    assert consumer.receive() == packet(1)


def test_two_routers_cannot_share_a_file(lab):
    node = start(lab)
    fill(lab, node, range(3))
    command = [NODE, "--config", lab.folder / "node.yaml"]
    second = subprocess.run(command, capture_output=True, text=True, timeout=60)
    assert second.returncode == 2
    assert "another router is using this tier file" in second.stderr
    assert cached(lab, node, range(3)) == {0, 1, 2}


@pytest.mark.parametrize(
    "limit", [pytest.param("No space left on device", marks=pytest.mark.slow), "File too large"]
)
def test_a_full_disk_costs_only_hits(lab, limit):
    (lab.folder / "disk").mkdir()
    wrapper = ["prlimit", f"--fsize={256 << 10}"]
    if "space" in limit:
        require(os.geteuid() == 0, "needs root, to mount a small disk")
        mount = 'mount -t tmpfs -o size=256k tmpfs "$0" && exec "$@"'
        wrapper = ["unshare", "--mount", "sh", "-c", mount, lab.folder / "disk"]
    node = start(lab, wrapper)
    fill(lab, node, range(500))
    wait_for(lambda: node.count("device_errors"), "a write to fail")

    assert 0 < len(cached(lab, node, range(500))) < 500
    assert node.count("tier_writes_refused") > 0
    assert_logged_without_flood(lab, node, "errors so far")
    assert re.search(f"a write failed: ({limit}|No space)", (lab.folder / "node.log").read_text())
    node.stop()


def test_damage_costs_only_hits(lab):
    node = start(lab)
    fill(lab, node, range(200))
    node.stop()
    node = start(lab)
    (file,) = (lab.folder / "disk").iterdir()
    with file.open("r+b") as disk:
        disk.seek(file.stat().st_size // 2)
        disk.write(random.Random(1).randbytes(file.stat().st_size // 2))

    lost = 200 - len(cached(lab, node, range(200)))
    assert 20 < lost < 180
    assert node.count("tier_damaged") == lost
    assert_logged_without_flood(lab, node, "a record is damaged")
