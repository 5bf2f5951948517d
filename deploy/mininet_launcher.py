"""Builds the Mininet network that `tiernet --backend mininet` has planned, and keeps it running.

Each router has a host, and each link a veth pair. Control traffic has a network of its own: a
bridge in one more host, the hub, which a relay joins to the machine's loopback. No interface or
route is added to the machine itself, so all that is made here goes when its processes do.

Descriptor 3 is a socket to tiernet. When it closes, the network is taken down. Its lines are:

    to tiernet    ready netem|no-netem ADDRESS...   each router's control and metrics, relayed
                  failed: REASON
                  exit ROUTER STATUS                below 0 for a signal
                  left                              the user has left the prompt
                  done                              the answer to kill, stop or start
    from tiernet  prompt
                  kill|stop|start ROUTER
"""

import json
import os
import select
import signal
import socket
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from mininet.cli import CLI
from mininet.link import TCIntf, TCLink
from mininet.net import Mininet
from mininet.node import Host

CREDENTIALS = "TIERNET_CREDENTIALS"
DATA_PORT, CONTROL_PORT, METRICS_PORT = 6363, 6364, 6365
HUB_ADDRESS = "10.0.0.1/16"
MTU = 9000  # Holds the largest NDN packet, so that a lost frame is one lost packet.
QUEUE_BYTES = 64 << 20
QUEUE_PACKETS = 1_000_000


@dataclass(frozen=True)
class RouterPlan:
    host: str
    address: str
    log: str


@dataclass(frozen=True)
class LinkPlan:
    routers: list[int]
    addresses: list[str]
    bits_per_second: int  # 0 for no limit.
    burst_bytes: int
    delay_s: float
    loss: float


def run_in(host: Host, *command: object) -> None:
    _, errors, status = host.pexec([str(word) for word in command])
    if status != 0:
        raise RuntimeError(f"{command[0]} on {host.name}: {errors}")


class ShapedInterface(TCIntf):  # type: ignore[misc]
    """TCIntf's own limit ends at 1 Gbit/s and has a fixed burst, and it only logs its failures."""

    def config(self, burst_bytes: int = 0, **parameters: Any) -> None:
        self.burst_bytes = burst_bytes
        run_in(self.node, "ip", "link", "set", self.name, "mtu", MTU)
        result = super().config(**parameters) or {}
        if errors := "".join(result.get("tcoutputs", [])):
            raise RuntimeError(f"tc on {self.name}: {errors}")

    def bwCmds(self, bw: float | None = None, **_: object) -> tuple[list[str], str]:
        if bw is None:
            return [], " root "
        bucket = f"tbf rate {bw * 1e6:.0f}bit burst {self.burst_bytes} limit {QUEUE_BYTES}"
        return [f"%s qdisc add dev %s root handle 5: {bucket}"], " parent 5:1 "


class Network:
    def __init__(self, plan: dict[str, Any], credentials: str) -> None:
        self.program: str = plan["program"]
        self.plugins: list[str] = plan["plugins"]
        self.routers = [RouterPlan(**router) for router in plan["routers"]]
        self.links = [LinkPlan(**link) for link in plan["links"]]
        self.credentials = credentials
        self.mininet = Mininet(controller=None, build=False)
        self.hosts: list[Host] = []
        self.running: dict[int, subprocess.Popen[bytes]] = {}
        self.relay: subprocess.Popen[bytes] | None = None
        # Our children read one end. However we end, the other closes, and they exit.
        self.lifeline, self.lifeline_holder = os.pipe()

    def start(self) -> list[str]:
        """Returns the words of the `ready` line."""
        hub = self.mininet.addHost("hub", ip=None)
        run_in(hub, "ip", "link", "add", "control", "up", "type", "bridge")
        run_in(hub, "ip", "address", "add", HUB_ADDRESS, "dev", "control")
        netem = has_netem(hub)
        for router in self.routers:
            self.add_host(router, hub)
        for link in self.links:
            self.add_link(link, netem)
        self.mininet.build()
        for number in range(len(self.routers)):
            self.start_router(number)
        return ["netem" if netem else "no-netem", *self.start_relay(hub)]

    def add_host(self, router: RouterPlan, hub: Host) -> None:
        host = self.mininet.addHost(router.host, ip=f"{router.address}/16")
        port = f"to-n{len(self.hosts)}"
        self.mininet.addLink(host, hub, intfName1="control", intfName2=port)
        run_in(hub, "ip", "link", "set", port, "master", "control")
        self.hosts.append(host)

    def add_link(self, link: LinkPlan, netem: bool) -> None:
        shaping: dict[str, object] = {"burst_bytes": link.burst_bytes}
        if link.bits_per_second:
            shaping["bw"] = link.bits_per_second / 1e6
        if netem and (link.delay_s or link.loss):
            shaping["delay"] = f"{link.delay_s * 1e6:.0f}us"
            shaping["loss"] = link.loss * 100
            shaping["max_queue_size"] = QUEUE_PACKETS
        near, far = link.routers
        pair = self.mininet.addLink(
            self.hosts[near],
            self.hosts[far],
            cls=TCLink,
            cls1=ShapedInterface,
            cls2=ShapedInterface,
            intfName1=f"to-n{far}",
            intfName2=f"to-n{near}",
            params1={"ip": f"{link.addresses[0]}/30"},
            params2={"ip": f"{link.addresses[1]}/30"},
            **shaping,
        )
        # Or the first packets would wait for ARP, which the link delays and may lose.
        for ours, theirs in [(pair.intf1, pair.intf2), (pair.intf2, pair.intf1)]:
            ours.node.setARP(theirs.IP(), theirs.MAC())

    def start_router(self, number: int) -> None:
        router = self.routers[number]
        with open(router.log, "ab") as log:
            self.running[number] = self.hosts[number].popen(
                [
                    self.program,
                    f"--data=0.0.0.0:{DATA_PORT}",
                    f"--control={router.address}:{CONTROL_PORT}",
                    f"--metrics={router.address}:{METRICS_PORT}",
                    "--lifeline",
                    *(f"--plugin={plugin}" for plugin in self.plugins),
                ],
                stdin=self.lifeline,
                stdout=subprocess.DEVNULL,
                stderr=log,
                env={**os.environ, CREDENTIALS: self.credentials},
            )

    def end_router(self, number: int, killed: bool) -> None:
        if router := self.running.pop(number, None):
            router.send_signal(signal.SIGKILL if killed else signal.SIGTERM)
            await_exit(router)

    def start_relay(self, hub: Host) -> list[str]:
        rules = [
            f"--relay=127.0.0.1:0={router.address}:{port}"
            for router in self.routers
            for port in (CONTROL_PORT, METRICS_PORT)
        ]
        self.relay = subprocess.Popen(
            [self.program, "--lifeline", f"--relay-namespace=/proc/{hub.pid}/ns/net", *rules],
            stdin=self.lifeline,
            stdout=subprocess.PIPE,
            start_new_session=True,
        )
        assert self.relay.stdout
        addresses = self.relay.stdout.readline().decode().split()[1:]
        if len(addresses) != len(rules):
            raise RuntimeError("the relay to the control network did not start")
        return addresses

    def take_exits(self) -> dict[int, int]:
        ended = [number for number, router in self.running.items() if router.poll() is not None]
        return {number: self.running.pop(number).returncode for number in ended}

    def stop(self) -> None:
        os.close(self.lifeline_holder)
        for process in filter(None, [*self.running.values(), self.relay]):
            await_exit(process)
        # Links go with their hosts. Mininet.stop() would first ask each host's shell to delete
        # them, which it cannot if we were interrupted in the middle of a command.
        for host in self.mininet.hosts:
            host.terminate()


def await_exit(process: subprocess.Popen[bytes]) -> None:
    try:
        process.wait(timeout=3)
    except subprocess.TimeoutExpired:
        process.kill()
        process.wait()


def has_netem(host: Host) -> bool:
    try:
        run_in(host, "tc", "qdisc", "add", "dev", "lo", "root", "netem")
    except RuntimeError:
        return False
    run_in(host, "tc", "qdisc", "del", "dev", "lo", "root")
    return True


def say(channel: socket.socket, *words: object) -> None:
    channel.sendall(" ".join(map(str, words)).encode() + b"\n")


def ignore_interrupts() -> None:
    """Ctrl-C is tiernet's to act on. The hosts' shells would inherit SIG_IGN."""
    signal.signal(signal.SIGINT, lambda *_: None)


def serve(network: Network, channel: socket.socket) -> None:
    while True:
        for number, status in network.take_exits().items():
            say(channel, "exit", number, status)
        if not select.select([channel], [], [], 0.2)[0]:
            continue
        match channel.recv(64).decode().split():
            case ["prompt"]:
                signal.signal(signal.SIGINT, signal.default_int_handler)
                CLI(network.mininet)
                ignore_interrupts()
                say(channel, "left")
            case ["kill" | "stop" as action, router]:
                network.end_router(int(router), killed=action == "kill")
                say(channel, "done")
            case ["start", router]:
                network.start_router(int(router))
                say(channel, "done")
            case _:
                return


def main() -> None:
    ignore_interrupts()
    signal.signal(signal.SIGTERM, lambda *_: sys.exit())
    # Root's usual folders, which `su` leaves out.
    os.environ["PATH"] += ":/usr/sbin:/sbin"
    channel = socket.socket(fileno=3)
    channel.set_inheritable(False)
    network = Network(json.loads(Path(sys.argv[1]).read_bytes()), os.environ.pop(CREDENTIALS))
    try:
        say(channel, "ready", *network.start())
        serve(network, channel)
    except Exception as error:
        say(channel, "failed:", *str(error).split())
        raise
    finally:
        signal.signal(signal.SIGTERM, signal.SIG_IGN)
        network.stop()


if __name__ == "__main__":
    main()
