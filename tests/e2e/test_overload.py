"""A real router that has fallen far behind. scripts/overload measures one for minutes."""

import os
import signal
import time
from pathlib import Path

import pytest
from harness import require, wait_for
from lab import ANY_UDP
from ndn import encoding

FLOOD = 6000


@pytest.mark.slow
def test_a_backlog_is_shed_and_counted_and_the_next_interest_is_served(lab):
    allowed = int(Path("/proc/sys/net/core/rmem_max").read_text())
    require(os.geteuid() == 0 or allowed >= 4 << 20, "needs root, or net.core.rmem_max=4194304")
    consumer, producer = lab.peer(), lab.peer()
    node = lab.node(
        "node",
        listen=ANY_UDP,
        neighbours=[
            {"name": "down", "address": consumer.uri},
            {"name": "up", "address": producer.uri},
        ],
        routes=[{"prefix": "/wanted", "via": "up"}],
    )
    consumer.connect(node.address("udp"))
    packet = encoding.make_interest("/flood", encoding.InterestParam(nonce=1))

    node.process.send_signal(signal.SIGSTOP)
    for _ in range(FLOOD):
        consumer.send(packet)
    time.sleep(0.3)  # Ages the backlog; awaits nothing.
    node.process.send_signal(signal.SIGCONT)

    wait_for(lambda: node.count("drops") == FLOOD, "every Interest to be counted")
    assert node.count("daemon_datagrams_received") == FLOOD, "the kernel dropped none"
    assert 1000 < node.count("drops", "socket") < FLOOD - 4000
    consumer.ask("/wanted")
    assert producer.asked() == "/wanted"
    node.stop()
