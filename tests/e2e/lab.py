"""Routers that run by themselves, and sockets that speak NDN to them."""

import random
import re
import socket
import subprocess
import sys
import urllib.request
from pathlib import Path

import ndn_producer
import yaml
from harness import BUILD
from ndn import encoding
from ndn.app_support import nfd_mgmt
from ndn.security import DigestSha256Signer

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

    def spawn(self, *command, **options):
        process = subprocess.Popen(command, stdout=subprocess.PIPE, text=True, **options)
        self.stack.enter_context(process)
        self.stack.callback(process.kill)
        return process

    def node(self, name, wrapper=(), **keys):
        file = self.folder / f"{name}.yaml"
        file.write_text(yaml.safe_dump({"version": 1, "metrics": "127.0.0.1:0"} | keys))
        with (self.folder / f"{name}.log").open("a") as log:
            return Node(self.spawn(*wrapper, NODE, "--config", file, stderr=log))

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


def data(name, content=b"", freshness=3_600_000):
    meta = encoding.MetaInfo(freshness_period=freshness)
    return bytes(encoding.make_data(name, meta, content, DigestSha256Signer()))


def pass_through(pair, name, packet, **options):
    consumer, producer = pair
    consumer.ask(name, **options)
    assert producer.asked() == name
    producer.send(packet)
    assert consumer.receive() == packet
