"""A release's standalone configuration at work, between an application and a neighbour of ours."""

import contextlib
import random
import socket
import subprocess
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from ndn import encoding
from ndn.security import DigestSha256Signer

KEPT_NAMES = [f"/campus/kept/{number}" for number in range(3)]


def packet(name: str) -> bytes:
    content = name.encode() * 100
    return bytes(encoding.make_data(name, encoding.MetaInfo(), content, DigestSha256Signer()))


@dataclass(frozen=True)
class Gateway:
    application: socket.socket
    campus: socket.socket

    def ask(self, name: str) -> None:
        options = encoding.InterestParam(nonce=random.getrandbits(32))
        self.application.sendall(encoding.make_interest(name, options))

    def answer_as_campus(self, name: str) -> None:
        _, router = self.campus.recvfrom(9000)
        self.campus.sendto(packet(name), router)

    def receives(self, name: str) -> bool:
        """Reads up to the end of that packet, which may come with link headers."""
        received = b""
        while packet(name) not in received and (more := self.application.recv(9000)):
            received += more
        return packet(name) in received


@contextlib.contextmanager
def gateway(node: Path, inputs: Path, folder: Path) -> Iterator[Gateway]:
    """Runs inputs/node.yaml in `folder`, and stops it cleanly."""
    with socket.socket(type=socket.SOCK_DGRAM) as campus:
        campus.settimeout(30)
        campus.bind(("127.0.0.1", 0))
        text = (inputs / "node.yaml").read_text()
        (folder / "node.yaml").write_text(text.replace(":6363", f":{campus.getsockname()[1]}"))
        command = [str(node), "--config=node.yaml"]
        with subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, text=True) as router:
            try:
                assert router.stdout
                (tcp,) = (uri for uri in router.stdout.readline().split() if "tcp://" in uri)
                address = "127.0.0.1", int(tcp.rsplit(":", 1)[1])
                with socket.create_connection(address, timeout=30) as application:
                    yield Gateway(application, campus)
            finally:
                router.terminate()
    if router.returncode != 0:
        raise RuntimeError(f"the router ended with status {router.returncode}")
