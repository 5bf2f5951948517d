"""What is particular to the mininet backend."""

import json
import os
import shutil
import subprocess

import pytest
from engines import shell_out
from harness import TIERNET, read_summary
from sites import write_program

pytestmark = pytest.mark.slow


@pytest.fixture
def backend():
    return "mininet"


def in_host(site, address, *command):
    """Runs a command beside the router that has this control address."""
    [pid] = [pid for pid, line in site.processes().items() if f"--control={address}:" in line]
    return shell_out("nsenter", "--net", "--target", pid, *command)


def test_links_have_a_ceiling_and_carry_no_control_traffic(site):
    site.up("net", "--set=routers.cache=vip", "--speed=10")
    listed = json.loads(in_host(site, "10.0.0.3", "tc", "-json", "qdisc"))
    queues = {each["dev"]: each for each in listed if each.get("root")}
    assert set(queues) == {"lo", "control", "to-n0", "to-n2"}
    assert queues["control"]["kind"] == "noqueue"
    payload_rate = 10 * 200 * 4096
    assert 2 * payload_rate < queues["to-n0"]["options"]["rate"] < 2.5 * payload_rate

    connections = in_host(site, "10.0.0.3", "ss", "--tcp", "--numeric")
    assert "10.0.0.2" in connections and "10.0.0.4" in connections
    assert "10.1." not in connections


@pytest.mark.parametrize("flags, shaper", [([], "router"), (["--kernel-shaping"], "kernel")])
def test_either_shaper_holds_a_link_to_its_rate(site, flags, shaper):
    # Each end asks the other for 200 objects a second, over a link that carries 50.
    summary = site.run(
        "out",
        *flags,
        "--set=topology={links: [[a, b]], link: {rate: 50 objects/s}}",
        "--set=catalog.size=8KiB",
        "--set=routers={cache: none, aggregate: false}",
        "--set=workload=[{popularity: {zipf: 0}, rate: 400/s, duration: 0.5s, timeout: 60s}]",
    )
    assert summary["environment"]["link_rate"].startswith(shaper)
    assert summary["requests"]["completed"] == summary["requests"]["issued"]
    objects_each_way = summary["link_bytes"] / 8192 / 2
    assert summary["duration_s"] > 0.9 * objects_each_way / 50


def test_the_kernel_cannot_stand_in_for_another_link_model(site):
    flags = "--kernel-shaping", "--set=topology.link.service=exponential"
    assert (
        "service: fixed" in site.tiernet("run", site.scenario, *site.flags, *flags, status=2).stderr
    )


def test_netem_is_used_where_the_kernel_has_it(site):
    # Stands in for a kernel with netem: it takes the commands, and delays nothing.
    write_program(
        site.folder / "bin/tc",
        f"""#!/bin/sh
case "$*" in *netem* | *"del dev lo"*) echo "$*" >>{site.folder}/netem; exit ;; esac
exec {shutil.which("tc")} "$@"
""",
    )
    summary = site.run(
        "out",
        "--speed=10",
        "--set=topology.link={rate: 1Mbit/s, delay: 20s, loss: 50%}",
        "--set=workload.0.duration=1s",
        env=os.environ | {"PATH": f"{site.folder}/bin:{os.environ['PATH']}"},
    )
    assert summary["environment"]["link_delay_and_loss"] == "kernel (netem)"
    assert (site.folder / "netem").read_text().count("netem delay 2000000us loss 50.0") == 4
    assert summary["drops"]["link_loss"] == 0
    assert summary["delay_s"]["mean"] < 20


def test_without_netem_the_routers_delay_packets(site):
    write_program(
        site.folder / "bin/tc",
        f'#!/bin/sh\ncase "$*" in *netem*) exit 2 ;; esac\nexec {shutil.which("tc")} "$@"\n',
    )
    summary = site.run(
        "out",
        "--set=topology.link.delay=100ms",
        "--set=workload.0.duration=1s",
        env=os.environ | {"PATH": f"{site.folder}/bin:{os.environ['PATH']}"},
    )
    assert summary["environment"]["link_delay_and_loss"].startswith("router")
    assert summary["delay_s"]["p99"] >= 0.2


@pytest.mark.parametrize("command", ["run", "up"])
def test_the_prompt_has_the_network_running(site, command):
    done = site.tiernet(
        command,
        site.scenario,
        *site.flags,
        "--prompt",
        "--out=out",
        "--set=workload.0.duration=1s",
        input="net\nn1_b ss --listening --udp --numeric\nexit\n",
        env=os.environ | {"HOME": str(site.folder)},
    )
    shown = done.stdout + done.stderr
    assert "mininet>" in shown and "to-n2:to-n1" in shown and ":6363" in shown
    if command == "run":
        assert read_summary(site.folder / "out")["requests"]["completed"] > 0
    site.assert_clean()


def test_a_user_who_is_not_root_is_told_so(site):
    # In a new user namespace we are nobody, yet can still read our files.
    command = ["unshare", "--user", TIERNET, "run", site.scenario, *site.flags]
    done = subprocess.run(command, cwd=site.folder, capture_output=True, text=True, timeout=60)
    assert done.returncode == 1
    assert done.stderr == "error: Mininet needs root; run this command with sudo\n"
