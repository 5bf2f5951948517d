"""The installed completion scripts, in the shells themselves."""

import os
import pty
import select
import shutil
import subprocess

import pytest
from harness import tiernet, wait_for
from installation import command_names, flags_in, install
from sites import write_program

# Each shell gets real keys on a terminal.
SETUP = {
    "bash": "source 'PREFIX/share/bash-completion/completions/tiernet'",
    "zsh": "fpath+=('PREFIX/share/zsh/site-functions'); autoload compinit; compinit -u -D",
    "fish": "set --prepend fish_complete_path 'PREFIX/share/fish/vendor_completions.d'",
}
COMPLETIONS = {
    "sw\t": "sweep",
    "run my\\ \t--bac\tmi\t": "run|my scenario.yaml|--backend|mininet",
    "plan --json my\\ \t--estimator po\t": "plan|--json|my scenario.yaml|--estimator|power-series",
    "status my\t": "status|my-network",
    "run --set rou\tca\ts3\t": "run|--set|routers.cache=s3fifo",
    "run --set routers.cache.omeg\t1": "run|--set|routers.cache.omega=1",
    "run --set routers.tiers.\tmed\tf\t": "run|--set|routers.tiers.0.medium=file",
    "sweep --vary routers.cache=lru,hc\t": "sweep|--vary|routers.cache=lru,hcm",
}
# Completes as tiernet does, and otherwise notes its arguments.
RECORDER = """#!/bin/bash
[[ $1 != __complete ]] || exec 'PREFIX/bin/tiernet' "$@"
IFS='|'
echo "${*%/}" >>arguments
"""
BARE = {"bash": "--norc", "zsh": "--no-rcs", "fish": "--no-config"}


@pytest.mark.parametrize("shell", SETUP)
def test_a_shell_completes_commands_flags_files_keys_and_values(tmp_path, shell):
    assert shutil.which(shell), f"needs {shell}: scripts/install-packages test"
    prefix = str(install(tmp_path / "installed"))
    write_program(tmp_path / "bin/tiernet", RECORDER.replace("PREFIX", prefix))
    (tmp_path / "my scenario.yaml").touch()
    (tmp_path / "my-network").mkdir()
    lines = [SETUP[shell].replace("PREFIX", prefix), *(f"tiernet {keys}" for keys in COMPLETIONS)]

    keyboard, terminal = pty.openpty()
    process = subprocess.Popen(
        ["setsid", "--ctty", shell, BARE[shell], "-i"],
        cwd=tmp_path,
        env={"PATH": f"{tmp_path}/bin:/usr/bin:/bin", "HOME": tmp_path, "TERM": "xterm"},
        stdin=terminal,
        stdout=terminal,
        stderr=terminal,
    )

    def has_ended():
        while select.select([keyboard], [], [], 0)[0]:
            os.read(keyboard, 65536)
        return process.poll() is not None

    try:
        os.write(keyboard, "\n".join([*lines, "exit\n"]).encode())
        wait_for(has_ended, f"{shell} to end")
    finally:
        process.kill()
        os.close(keyboard)
        os.close(terminal)
    assert (tmp_path / "arguments").read_text().splitlines() == list(COMPLETIONS.values())


@pytest.mark.parametrize("command", command_names())
def test_every_flag_is_offered(command):
    offers = tiernet("__complete", command, "--").stdout.splitlines()[1:]
    assert {offer.split("\t")[0] for offer in offers} == flags_in(tiernet(command, "--help").stdout)
