"""Where a backend's tests run, and how they see what a run has left there."""

import contextlib
import json
import os
import re
import shutil
import subprocess
import urllib.request
from pathlib import Path

from engines import shell_out
from harness import TIERNET, read_summary, require, tiernet, wait_for
from samples import write_small

REAL_BACKENDS = ["local", "docker", "mininet", "swarm"]


def require_mininet():
    require(os.geteuid() == 0, "needs root, for Mininet")
    require(shutil.which("mnexec"), "needs Mininet: apt-get install mininet")


def fetch(url):
    """A page of one of our own servers, whatever proxy the machine has."""
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with opener.open(url, timeout=30) as reply:
        return reply.read().decode()


def write_program(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text)
    path.chmod(0o755)


class Site:
    """One backend and a folder, in which every command runs."""

    def __init__(self, backend, folder, engines=()):
        self.backend = backend
        self.folder = folder
        self.engines = engines
        self.scenario = write_small(folder)
        self.flags = ["--backend", backend]
        if backend == "swarm":
            self.flags += ["--engine", engines[1].host]
        self.background = []
        self.runs = set()
        self.before = self.inventory()

    def tiernet(self, *arguments, **options):
        return tiernet(*arguments, cwd=self.folder, **options)

    def run(self, out, *flags, scenario=None, **options):
        self.tiernet("run", scenario or self.scenario, *self.flags, "--out", out, *flags, **options)
        return read_summary(self.folder / out)

    def up(self, out, *flags, **options):
        self.tiernet("up", self.scenario, *self.flags, "--out", out, *flags, **options)
        return self.status(out)

    def status(self, out, status=0):
        found = json.loads(self.tiernet("status", out, "--json", status=status).stdout)
        self.runs.add(found["run"])
        return found

    def start(self, out, *flags):
        """Starts a run as a terminal would, in a process group of its own."""
        command = [TIERNET, "run", self.scenario, *self.flags, "--out", out, *flags]
        process = subprocess.Popen(
            command, cwd=self.folder, stderr=subprocess.PIPE, text=True, process_group=0
        )
        self.background.append(process)
        return process

    def record(self, out):
        with contextlib.suppress(FileNotFoundError):
            record = json.loads((self.folder / out / "network.json").read_text())
            self.runs.add(record["run"])
            return record

    def await_requests(self, out):
        """Waits until the first router of a run in the background has completed a request."""
        completed = re.compile(r"^tiernet_requests_completed_total.* [1-9]", re.MULTILINE)

        def has_completed():
            assert self.background[-1].poll() is None, self.background[-1].stderr.read()
            if routers := (self.record(out) or {}).get("routers"):
                with contextlib.suppress(OSError):
                    return completed.search(fetch(f"http://{routers[0]['metrics']}/metrics"))

        wait_for(has_completed, "the first request", 180)

    def processes(self):
        """The command line, by id, of each process that came from one of our commands."""
        found = {}
        for entry in Path("/proc").glob("[0-9]*"):
            with contextlib.suppress(OSError):
                if (entry / "cwd").readlink() == self.folder:
                    found[int(entry.name)] = (entry / "cmdline").read_text().replace("\0", " ")
        return found

    def containers(self):
        """Each container's engine, and what `docker inspect` says of it."""
        return [
            (engine, facts)
            for engine in self.engines
            if (ids := engine.docker("ps", "--quiet").split())
            for facts in json.loads(engine.docker("inspect", *ids))
        ]

    def inventory(self):
        return {
            "processes": self.processes(),
            "files": [
                file for run in self.runs if run for file in Path("/var/tmp").glob(f"*{run}*")
            ],
            "engines": [engine.inventory() for engine in self.engines],
            "namespaces": shell_out("ip", "netns", "list"),
            "interfaces": [link["ifname"] for link in json.loads(shell_out("ip", "-json", "link"))],
            "stack": [
                self.engines[0].docker(kind, "ls", "--quiet")
                for kind in ["service", "secret"]
                if self.backend == "swarm"
            ],
        }

    def assert_clean(self):
        # The kernel and a swarm's workers finish removing things in the background.
        with contextlib.suppress(AssertionError):
            wait_for(lambda: self.inventory() == self.before, "all to be gone", timeout=30)
        assert self.inventory() == self.before

    def close(self):
        for record in self.folder.glob("*/network.json"):
            self.tiernet("down", record.parent)
        for process in self.background:
            process.kill()
            process.communicate()
