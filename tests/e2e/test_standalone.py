"""tiernet-node by itself, with python-ndn as its applications."""

import asyncio
import contextlib
import hashlib
import hmac
import random
import re
import socket
import subprocess
import sys
import urllib.request
from pathlib import Path

import ndn_producer
import pytest
import yaml
from harness import BUILD, wait_for
from ndn import encoding
from ndn.app import NDNApp
from ndn.app_support import nfd_mgmt
from ndn.app_support.segment_fetcher import segment_fetcher
from ndn.client_conf import default_face
from ndn.security import DigestSha256Signer, KeychainDigest

NODE = BUILD / "bin" / "tiernet-node"
ANY_TCP, ANY_UDP = "tcp://127.0.0.1:0", "udp://127.0.0.1:0"
MEMORY = [{"capacity": "1MiB"}]


class Node:
    def __init__(self, process):
        self.process = process
        word, *self.addresses = process.stdout.readline().split()
        assert word == "listening"

    def address(self, scheme, which=0):
        return [uri for uri in self.addresses if uri.startswith(scheme)][which]

    def count(self, metric, label=""):
        opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        with opener.open(self.address("http")) as reply:
            lines = reply.read().decode().splitlines()
        chosen = [line for line in lines if re.match(f"tiernet_{metric}.*{label}", line)]
        assert chosen, metric
        return sum(float(line.split()[-1]) for line in chosen)

    def stop(self):
        self.process.terminate()
        assert self.process.wait(60) == 0


class Lab:
    """Starts routers and producers, and ends them."""

    def __init__(self, folder, stack):
        self.folder, self.stack = folder, stack

    def spawn(self, *command):
        process = subprocess.Popen(command, stdout=subprocess.PIPE, text=True)
        self.stack.enter_context(process)
        self.stack.callback(process.kill)
        return process

    def node(self, name, **keys):
        file = self.folder / f"{name}.yaml"
        file.write_text(yaml.safe_dump({"version": 1, "metrics": "127.0.0.1:0"} | keys))
        return Node(self.spawn(NODE, "--config", file))

    def producer(self, uri, prefix, content):
        file = self.folder / "content"
        file.write_bytes(content)
        process = self.spawn(sys.executable, Path(ndn_producer.__file__), uri, prefix, file)
        assert process.stdout.readline() == "registered\n"
        return process

    def peer(self, uri=None):
        return Peer(self.stack, uri)


class Peer:
    """A socket that sends and receives single packets: to `uri`, or else a UDP neighbour."""

    def __init__(self, stack, uri):
        self.stream = bool(uri and uri.startswith("tcp"))
        kind = socket.SOCK_STREAM if self.stream else socket.SOCK_DGRAM
        self.socket = stack.enter_context(socket.socket(socket.AF_INET, kind))
        self.socket.settimeout(30)
        self.socket.bind(("127.0.0.1", 0))
        self.uri = f"udp://127.0.0.1:{self.socket.getsockname()[1]}"
        if uri:
            self.connect(uri)

    def connect(self, uri):
        self.socket.connect(("127.0.0.1", int(uri.rsplit(":", 1)[1])))
        self.reader = self.socket.makefile("rb") if self.stream else None

    def send(self, packet):
        self.socket.sendall(packet)

    def ask(self, name, **options):
        options["nonce"] = random.getrandbits(32)
        self.send(encoding.make_interest(name, encoding.InterestParam(**options)))

    def receive_whole(self):
        if not self.stream:
            return self.socket.recv(9000)
        head = self.reader.read(2)
        more = self.reader.read(2) if head[1] == 253 else b""
        return head + more + self.reader.read(int.from_bytes(more or head[1:], "big"))

    def receive(self):
        """A packet without its link headers, or the reason of a Nack."""
        whole = self.receive_whole()
        if whole[0] != 100:
            return whole
        reason, fragment = encoding.parse_lp_packet(whole)
        return reason or bytes(fragment)

    def asked(self):
        return encoding.Name.to_str(encoding.parse_interest(self.receive())[0])

    def command(self, verb, prefix):
        self.ask(nfd_mgmt.make_command("rib", verb, name=prefix))
        return nfd_mgmt.parse_response(encoding.parse_data(self.receive())[2])["status_code"]


@pytest.fixture
def lab(tmp_path):
    with contextlib.ExitStack() as stack:
        yield Lab(tmp_path, stack)


def free_udp_addresses(count):
    with contextlib.ExitStack() as stack:
        return [Peer(stack, None).uri for _ in range(count)]


def data(name, content=b"", freshness=3_600_000):
    meta = encoding.MetaInfo(freshness_period=freshness)
    return bytes(encoding.make_data(name, meta, content, DigestSha256Signer()))


async def has_right_signature(_name, signature):
    covered = b"".join(signature.signature_covered_part)
    return hmac.digest(ndn_producer.KEY, covered, "sha256") == signature.signature_value_buf


def fetch(uri, name, **options):
    app = NDNApp(default_face(uri), KeychainDigest())
    parts = []

    async def consume():
        try:
            async for part in segment_fetcher(app, name, validator=has_right_signature, **options):
                parts.append(bytes(part))
        finally:
            app.shutdown()

    asyncio.run(app.main_loop(consume()))
    return b"".join(parts)


def towards(address, **more):
    return {
        "neighbours": [{"name": "up", "address": address} | more],
        "routes": [{"prefix": "/", "via": "up"}],
    }


def test_python_ndn_across_three_routers_and_then_from_the_ssd(lab):
    """consumer -unix- edge -tcp- middle -udp in slices- far -tcp- producer"""
    content = random.Random(1).randbytes(300_001)
    middle_udp, far_udp = free_udp_addresses(2)
    down = [{"name": "down", "address": middle_udp, "mtu": 1400}]
    far = lab.node("far", listen=far_udp, applications=ANY_TCP, neighbours=down)
    ssd = [{"medium": "file", "capacity": "64MiB", "path": "cache", "keep": True}]
    keys = {"listen": middle_udp, "applications": ANY_TCP, "tiers": ssd} | towards(far_udp)
    middle = lab.node("middle", **keys)
    edge = lab.node("edge", applications="unix://edge.sock", **towards(middle.address("tcp")))
    producer = lab.producer(far.address("tcp"), "/film", content)

    assert fetch(edge.address("unix"), "/film") == content
    assert middle.count("tier_hits") == 0
    assert middle.count("daemon_datagrams_received") >= len(content) / 1400
    producer.kill()
    producer.wait()
    wait_for(lambda: middle.count("device_written_bytes") >= len(content), "the disk")

    assert fetch(edge.address("unix"), "/film") == content
    assert middle.count("tier_hits", 'tier="ssd"') == 38
    assert middle.count("device_reads") > 0

    middle.stop()
    middle = lab.node("middle", **keys)
    assert fetch(middle.address("tcp"), "/film/v=1/seg=0", must_be_fresh=False) == content
    assert middle.count("device_reads") >= 38
    edge.stop()
    assert not (lab.folder / "edge.sock").exists()


def test_python_ndn_registers_and_fetches_over_udp(lab):
    node = lab.node("node", applications=ANY_UDP)
    lab.producer(node.address("udp"), "/a", b"x" * 9000)
    assert fetch(node.address("udp"), "/a") == b"x" * 9000


@pytest.fixture
def pair(lab):
    """A consumer and the producer of /p, at a router that caches."""
    node = lab.node("node", applications=ANY_TCP, tiers=MEMORY)
    consumer, producer = lab.peer(node.address("tcp")), lab.peer(node.address("tcp"))
    assert producer.command("register", "/p") == 200
    return consumer, producer


def pass_through(pair, name, packet, **options):
    consumer, producer = pair
    consumer.ask(name, **options)
    assert producer.asked() == name
    producer.send(packet)
    assert consumer.receive() == packet


def test_the_cache_answers_prefixes_and_digests(pair):
    consumer, producer = pair
    packet = data("/p/a/b", b"one")
    digest = f"/p/a/b/sha256digest={hashlib.sha256(packet).hexdigest()}"
    pass_through(pair, digest, packet)
    for name, can_be_prefix in [("/p/a/b", False), ("/p/a", True), (digest, False)]:
        consumer.ask(name, can_be_prefix=can_be_prefix)
        assert consumer.receive() == packet
    for name in ["/p/a", "/p/a/b/sha256digest=" + "0" * 64]:
        consumer.ask(name)
        assert producer.asked() == name
    # Neither of those two is answered by it, so the next thing to arrive is the marker.
    producer.send(packet)
    pass_through(pair, "/p/marker", data("/p/marker"))


def test_stale_data_is_replaced_by_what_the_producer_says_now(pair):
    consumer, _ = pair
    old, new = data("/p/news", b"old", freshness=0), data("/p/news", b"new")
    pass_through(pair, "/p/news", old)
    consumer.ask("/p/news")
    assert consumer.receive() == old
    pass_through(pair, "/p", new, must_be_fresh=True, can_be_prefix=True)
    consumer.ask("/p/news", must_be_fresh=True)
    assert consumer.receive() == new


def test_data_that_fills_a_packet_passes(pair):
    packet = data("/p/full", bytes(8800 - len(data("/p/full", bytes(300))) + 300))
    assert len(packet) == 8800
    pass_through(pair, "/p/full", packet)


def test_a_registration_ends_with_its_command_or_its_face(pair):
    consumer, producer = pair
    assert producer.command("register", "/q") == producer.command("unregister", "/q") == 200
    assert producer.command("announce", "/q") == 501
    consumer.ask("/q/a")
    assert consumer.receive() == encoding.NackReason.NO_ROUTE
    producer.socket.shutdown(socket.SHUT_WR)
    assert producer.socket.recv(1) == b""
    consumer.ask("/p/a")
    assert consumer.receive() == encoding.NackReason.NO_ROUTE


def test_a_last_hop_reaches_an_application_but_no_neighbour(lab):
    neighbour = lab.peer()
    node = lab.node("node", listen=ANY_UDP, applications=ANY_TCP, **towards(neighbour.uri))
    consumer, producer = lab.peer(node.address("tcp")), lab.peer(node.address("tcp"))
    assert producer.command("register", "/p") == 200
    pass_through((consumer, producer), "/p/a", data("/p/a"), hop_limit=1)
    consumer.ask("/near", hop_limit=1)
    consumer.ask("/far", hop_limit=2)
    name, parameters, *_ = encoding.parse_interest(neighbour.receive())
    assert (encoding.Name.to_str(name), parameters.hop_limit) == ("/far", 1)


def test_localhost_stays_here_and_strangers_stay_out(lab):
    neighbour = lab.peer()
    keys = {"listen": [ANY_UDP, ANY_TCP], "applications": ANY_TCP} | towards(neighbour.uri)
    node = lab.node("node", **keys)
    neighbour.connect(node.address("udp"))
    application = lab.peer(node.address("tcp", 1))
    assert application.command("register", "/localhost/mine") == 200
    assert application.command("register", "/p") == 200

    lab.peer(node.address("udp")).ask("/p/stranger")
    assert lab.peer(node.address("tcp")).socket.recv(1) == b""
    neighbour.ask(nfd_mgmt.make_command("rib", "register", name="/p"))
    neighbour.ask("/localhost/mine/a")
    neighbour.ask("/p/marker")
    assert application.asked() == "/p/marker"
    application.ask("/localhost/other")
    application.ask("/marker")
    assert neighbour.asked() == "/marker"
    assert node.count("drop", "unknown_peer") == 2


def test_faces_are_bounded(lab):
    node = lab.node("node", applications=ANY_TCP)
    peers = [lab.peer(node.address("tcp")) for _ in range(257)]
    assert peers[256].socket.recv(1) == b""
    peers[0].send(b"\x06\xfe\x7f\xff\xff\xff" + bytes(9000))
    assert peers[0].socket.recv(1) == b""
    assert lab.peer(node.address("tcp")).command("register", "/p") == 200


START = "version: 1\napplications: unix://s\n"


@pytest.mark.parametrize(
    "text, message",
    [
        ("", "node.yaml: expected 'version: 1'"),
        ("version: 2", "node.yaml:1: this tiernet-node reads only version 1"),
        ("version: 1", "nothing could reach"),
        (START + "neighbors: []", "node.yaml:3: unknown key 'neighbors'; did you mean"),
        (START + "tiers: [", "node.yaml:3: "),
        (START + "tiers: {capacity: 1GiB, keep: true}", "node.yaml:3: a tier that is kept"),
        (START + "tiers: {medium: file}", "node.yaml:3: 'capacity' is missing"),
        (START + "listen: 6363", "node.yaml:3: expected udp://HOST:PORT"),
        (START + "routes: {prefix: /, via: b}", "node.yaml:3: unknown neighbour 'b'"),
        (START + "routes: {prefix: a, via: b}", "node.yaml:3: 'a' is not an NDN name"),
        (START + "neighbours: {name: b, address: 'udp://127.0.0.1'}", "needs 'listen"),
        (START + "cache: vip", "node.yaml:3: 'vip' needs the whole network"),
        (START + "cache: {name: lru, recency: never}", "node.yaml:3: "),
    ],
)
def test_a_bad_file_gets_its_line_and_cause(tmp_path, text, message):
    (tmp_path / "node.yaml").write_text(text)
    command = [NODE, "--config=node.yaml", "--check"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=60)
    assert done.returncode == 2
    assert message in done.stderr


def test_a_socket_never_replaces_a_file(tmp_path):
    (tmp_path / "node.yaml").write_text(START)
    (tmp_path / "s").write_text("mine")
    done = subprocess.run([NODE, "--config", tmp_path / "node.yaml"], timeout=60)
    assert done.returncode == 1
    assert (tmp_path / "s").read_text() == "mine"
