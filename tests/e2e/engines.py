"""Docker engines of the tests' own, so that the machine's engine is never touched.

Each has its own network, mount, process and time namespaces, and no route to anywhere but its peer.
"""

import contextlib
import ctypes
import json
import os
import secrets
import shutil
import signal
import subprocess
import tempfile
from pathlib import Path

import pytest
from harness import require, wait_for

# A new sysfs shows the namespace's own interfaces, but hides the cgroups unless they are moved.
BOOT = """
mount -t tmpfs tmpfs /run
mkdir /run/cgroup
mount --rbind /sys/fs/cgroup /run/cgroup
mount -t sysfs sysfs /sys
mount --move /run/cgroup /sys/fs/cgroup
ip link set lo up
hostname "$1"
dockerd --config-file "$2" &
wait
"""

# Docker's default profile does this from version 25 on. Debian 12 has 20.10.
NO_IO_URING = {
    "defaultAction": "SCMP_ACT_ALLOW",
    "syscalls": [{"names": ["io_uring_setup"], "action": "SCMP_ACT_ERRNO"}],
}


def shell_out(*command, **options):
    done = subprocess.run(
        list(map(str, command)), capture_output=True, text=True, timeout=900, **options
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout.strip()


class Engine:
    def __init__(self, name, refuse_io_uring=False, clock_ahead_s=0):
        require(os.geteuid() == 0, "needs root, to start a Docker engine of its own")
        require(shutil.which("dockerd"), "needs Docker: apt-get install docker.io docker-compose")
        # Not pytest's folder, whose path is too long for a socket.
        self.folder = Path(tempfile.mkdtemp(prefix="engine-", dir="/var/tmp"))
        self.host = f"unix://{self.folder}/socket"
        self.watcher = None
        self.cgroup = f"tiernet-test-{secrets.token_hex(4)}"
        settings = {
            "hosts": [self.host],
            "data-root": str(self.folder / "data"),
            "cgroup-parent": f"/{self.cgroup}",
            "exec-opts": ["native.cgroupdriver=cgroupfs"],
        }
        if refuse_io_uring:
            (self.folder / "seccomp.json").write_text(json.dumps(NO_IO_URING))
            settings["seccomp-profile"] = str(self.folder / "seccomp.json")
        (self.folder / "daemon.json").write_text(json.dumps(settings))
        with (self.folder / "log").open("w") as log:
            self.process = subprocess.Popen(
                ["setpriv", "--pdeathsig=KILL"]
                + ["unshare", "--net", "--uts", "--pid", "--mount-proc", "--kill-child"]
                + ["--time", f"--monotonic={clock_ahead_s}"]
                + ["sh", "-ec", BOOT, "sh", name, self.folder / "daemon.json"],
                stdout=log,
                stderr=log,
            )

    def __enter__(self):
        try:
            wait_for(self.answers, "the engine to start", timeout=120)
        except BaseException:
            self.__exit__()
            raise
        with (self.folder / "exits").open("w") as exits:
            self.watcher = subprocess.Popen(
                ["docker", "-H", self.host, "events", "--filter=event=die"]
                + ["--format={{.Actor.Attributes.exitCode}} {{.Actor.Attributes.name}}"],
                stdout=exits,
            )
        return self

    def __exit__(self, *_):
        if self.watcher:
            self.watcher.kill()
            self.watcher.wait()
        # When the first process of a namespace ends, the kernel ends the others and waits for them.
        pid = self.process.pid
        if self.process.poll() is None:
            for child in Path(f"/proc/{pid}/task/{pid}/children").read_text().split():
                os.kill(int(child), signal.SIGKILL)
        self.process.wait()
        shutil.rmtree(self.folder)
        cgroups = Path("/sys/fs/cgroup")
        for top in {path.resolve() for path in [cgroups, *cgroups.iterdir()]}:
            for folder, _, _ in os.walk(top / self.cgroup, topdown=False):
                os.rmdir(folder)

    def answers(self):
        assert self.process.poll() is None, (self.folder / "log").read_text()
        if not (self.folder / "socket").exists():
            return False
        return (
            subprocess.run(["docker", "-H", self.host, "info"], capture_output=True).returncode == 0
        )

    def docker(self, *arguments, **options):
        return shell_out("docker", "-H", self.host, *arguments, **options)

    def ip(self, *arguments):
        return shell_out("nsenter", "--net", "--target", self.process.pid, "ip", *arguments)

    def ended_with(self, status):
        """The names of all containers that have exited so, even if they are gone."""
        exits = (line.split() for line in (self.folder / "exits").read_text().splitlines())
        return [name for code, name in exits if code == str(status)]

    def inventory(self):
        """All that a run could leave behind."""
        return {
            "containers": self.docker("ps", "--all", "--quiet"),
            "networks": sorted(self.docker("network", "ls", "--format", "{{.Name}}").split()),
            "volumes": self.docker("volume", "ls", "--quiet"),
            "interfaces": sorted(link["ifname"] for link in json.loads(self.ip("-json", "link"))),
        }

    @contextlib.contextmanager
    def entered(self):
        """Makes this the local engine, and its loopback ours, for this thread and its children."""
        with (
            open("/proc/thread-self/ns/net") as home,
            open(f"/proc/{self.process.pid}/ns/net") as inside,
            pytest.MonkeyPatch.context() as patch,
        ):
            patch.setenv("DOCKER_HOST", self.host)
            enter_namespace(inside)
            try:
                yield self
            finally:
                enter_namespace(home)


def enter_namespace(file):
    assert ctypes.CDLL(None).setns(file.fileno(), 0) == 0


def form_swarm(manager, worker):
    """Joins two engines with a veth pair, as two machines on one wire."""
    manager.ip("link", "add", "wire", "type", "veth", "peer", "wire", "netns", worker.process.pid)
    for engine, address in [(manager, "192.168.77.1"), (worker, "192.168.77.2")]:
        engine.ip("address", "add", f"{address}/30", "dev", "wire")
        engine.ip("link", "set", "wire", "up")
    manager.docker("swarm", "init", "--advertise-addr", "192.168.77.1")
    token = manager.docker("swarm", "join-token", "--quiet", "worker")
    worker.docker("swarm", "join", "--token", token, "192.168.77.1:2377")
    # A swarm makes interfaces of its own in the background, which must not be blamed on a run.
    for engine in (manager, worker):
        wait_for(
            lambda engine=engine: "docker_gwbridge" in engine.ip("link", "show", "type", "veth"),
            "the swarm",
        )
