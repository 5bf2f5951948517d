"""tiernet put and tiernet get."""

import contextlib
import json
import os
import random
import re
import signal
import subprocess

import pytest
from harness import TIERNET, tiernet, wait_for
from samples import snapshot

LOSSY = """\
version: 1
topology:
  links: [[a, b], [b, c], [a, d], [d, c]]
  link: {delay: 1ms, loss: 2%}
routers:
  cache: lru
  tiers:
    - {name: dram, capacity: 100KiB}
    - {name: ssd, medium: file, capacity: 500KiB}
"""


@contextlib.contextmanager
def network(folder, *flags):
    (folder / "lossy.yaml").write_text(LOSSY)
    tiernet("up", folder / "lossy.yaml", "--out", folder / "net", *flags)
    try:
        yield folder / "net"
    finally:
        tiernet("down", folder / "net")


@pytest.fixture(scope="module")
def net(tmp_path_factory):
    with network(tmp_path_factory.mktemp("files")) as folder:
        yield folder


def put(net, folder, name, content, at="a"):
    (folder / "source").write_bytes(content)
    tiernet("put", net, "--at", at, folder / "source", name)
    (folder / "source").unlink()


def get(net, folder, name, at="c"):
    tiernet("get", net, "--at", at, name, folder / "copy")
    return (folder / "copy").read_bytes()


@pytest.mark.parametrize("size", [0, 1, 8000, 8001])
def test_small_files_arrive_identical(net, tmp_path, size):
    content = random.Random(size).randbytes(size)
    put(net, tmp_path, f"/small/{size}", content)
    assert get(net, tmp_path, f"/small/{size}") == content
    assert os.listdir(tmp_path) == ["copy"]


def test_a_file_larger_than_every_cache_survives_loss(net, tmp_path):
    content = random.Random(1).randbytes(4 << 20)
    put(net, tmp_path, "/large", content)
    said = tiernet("get", net, "--at=c", "/large", tmp_path / "copy").stdout
    assert (tmp_path / "copy").read_bytes() == content
    assert re.search(r"with [1-9][\d,]* retransmissions", said)


def test_a_slow_link_is_not_taken_for_a_lossy_one(tmp_path):
    """Each round trip is longer than the last, and a full window would outlast --timeout."""
    content = random.Random(4).randbytes(400_000)
    line = "--set=topology={links: [[a, b], [b, c]], link: {rate: 1Mbit/s}}"
    with network(tmp_path, line) as slow:
        put(slow, tmp_path, "/slow", content)
        said = tiernet("get", slow, "--at=c", "/slow", tmp_path / "copy", "--timeout=2s").stdout
    assert (tmp_path / "copy").read_bytes() == content
    assert "with 0 retransmissions" in said


def test_a_name_can_be_published_again_and_elsewhere(net, tmp_path):
    for number, node in enumerate("aacba"):
        put(net, tmp_path, "/again", bytes([number]), at=node)
        assert get(net, tmp_path, "/again") == bytes([number])


def test_a_folder_arrives_whole(net, tmp_path):
    source, copy = tmp_path / "source", tmp_path / "copy"
    (source / "empty").mkdir(parents=True)
    (source / "d é\n").mkdir()
    (source / "d é\n/ nothing").touch()
    (source / "run").write_bytes(random.Random(2).randbytes(20_000))
    (source / "run").chmod(0o755)
    tiernet("put", net, "--at=a", f"{source}/", "/folder/%2F..%2Fx")
    tiernet("get", net, "--at=c", "/folder/%2F..%2Fx", f"{copy}/")
    assert snapshot(copy) == snapshot(source)
    assert (copy / "empty").is_dir()
    assert (copy / "run").stat().st_mode & 0o100
    assert "exists" in tiernet("get", net, "--at=c", "/folder/%2F..%2Fx", copy, status=2).stderr


def test_bad_arguments_are_named(net, tmp_path):
    for arguments, message in [
        (["put", net, "--at=a", "absent", "/x"], "absent: no such file"),
        (["put", net, "--at=z", ".", "/x"], "unknown node 'z'"),
        (["put", net, ".", "/x"], "--at NODE is required"),
        (["put", net, "--at=a", ".", "x"], "not an NDN name"),
        (["get", ".", "--at=a", "/x", "copy"], "no network is up"),
        (["get", net, "--at=a", "/x", "absent/copy"], "cannot be written"),
    ]:
        assert message in tiernet(*arguments, status=2, cwd=tmp_path).stderr
    failed = tiernet("get", net, "--at=c", "/unknown", "copy", status=1, cwd=tmp_path)
    assert "nothing is published" in failed.stderr
    assert os.listdir(tmp_path) == []


@pytest.mark.parametrize("ending", ["interrupt", "down"])
def test_a_failed_get_leaves_what_was_there(tmp_path, ending):
    out = tmp_path / "out"
    out.mkdir()
    (out / "copy").write_text("before")
    with network(tmp_path, "--set=topology.link.rate=1Mbit/s") as slow:
        put(slow, tmp_path, "/slow", bytes(32 << 20))
        with subprocess.Popen([TIERNET, "get", slow, "--at=c", "/slow", out / "copy"]) as command:
            wait_for(lambda: any(p.stat().st_size for p in out.glob(".*/content")), "a start")
            if ending == "interrupt":
                command.send_signal(signal.SIGINT)
            else:
                tiernet("down", slow)
            assert command.wait(60) == 1
    assert os.listdir(out) == ["copy"]
    assert (out / "copy").read_text() == "before"


@pytest.mark.parametrize("cache", ["vip", "adaptive"])
def test_files_pass_policies_that_talk_to_their_neighbours(tmp_path, cache):
    content = random.Random(3).randbytes(200_000)
    with network(tmp_path, f"--set=routers.cache={cache}", "--speed=10") as talking:
        put(talking, tmp_path, "/file", content)
        assert get(talking, tmp_path, "/file") == get(talking, tmp_path, "/file", "b") == content
        assert json.loads(tiernet("status", talking, "--json").stdout)["state"] == "up"
