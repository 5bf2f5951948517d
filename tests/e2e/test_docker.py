"""What is particular to the docker and swarm backends."""

import json
import os
import shutil

import pytest
from engines import shell_out
from harness import ROOT, require, wait_for
from sites import fetch, write_program

DOCKER = pytest.mark.parametrize("backend", ["docker"])
SWARM = pytest.mark.parametrize("backend", ["swarm"])
SHORT = "--set=workload.0.duration=1s"


def compose(*arguments, **options):
    command = ["docker-compose"] if shutil.which("docker-compose") else ["docker", "compose"]
    return shell_out(*command, *arguments, **options)


def await_healthy(site, count):
    def states():
        return [facts["State"].get("Health", {}).get("Status") for _, facts in site.containers()]

    wait_for(lambda: states().count("healthy") == count, "healthy routers", timeout=120)


@DOCKER
def test_the_compose_file_can_be_kept_and_started_by_hand(site):
    # Several chunks, each larger than the network's MTU.
    first = site.run("out", SHORT, "--set=catalog.size=40KiB")
    assert first["requests"]["completed"] == first["requests"]["issued"] > 0
    assert first["requests"]["corrupt"] == first["drops"]["socket"] == 0
    assert "threads" in first["environment"]["file_io"]
    site.assert_clean()

    out = site.folder / "out"
    compose("up", "--detach", cwd=out)
    try:
        await_healthy(site, 3)
        volumes = set()
        for _, facts in site.containers():
            assert facts["Config"]["User"] == "65532:65532"
            assert not facts["HostConfig"]["Privileged"]
            assert facts["HostConfig"]["CapDrop"] == ["ALL"]
            published = facts["NetworkSettings"]["Ports"].values()
            assert {each["HostIp"] for port in published for each in port} == {"127.0.0.1"}
            volumes |= {
                each["Name"] for each in facts["Mounts"] if each["Destination"] == "/cache/0"
            }
        assert len(volumes) == 3

        for again in ["second", "third"]:
            summary = site.run(
                again, "--attach", out / "compose.yaml", scenario=out / "scenario.yaml"
            )
            assert summary["requests"]["completed"] == first["requests"]["completed"]
        assert len(site.containers()) == 3
    finally:
        compose("down", "--volumes", cwd=out)
    refusal = site.tiernet("run", site.scenario, *site.flags, "--attach=out/compose.yaml", status=1)
    assert "up --detach" in refusal.stderr
    site.assert_clean()


@DOCKER
def test_the_compose_plugin_is_preferred_and_names_and_paths_stay_text(site, monkeypatch):
    # Debian 12 has no Compose 2, so a plugin that calls docker-compose stands in for it.
    require(shutil.which("docker-compose"), "needs docker-compose")
    write_program(
        site.folder / "config/cli-plugins/docker-compose",
        f"""#!/bin/sh
[ "$1" = compose ] || exec echo '{{"SchemaVersion": "0.1.0", "Vendor": "test"}}'
shift
echo "$@" >>{site.folder}/calls
exec docker-compose "$@"
""",
    )
    monkeypatch.setenv("DOCKER_CONFIG", str(site.folder / "config"))
    disk = site.folder / 'a "disk": $HOME'
    summary = site.run(
        "out",
        SHORT,
        f"--set=routers.tiers.1.path={json.dumps(str(disk))}",
        "--set=topology.links=[['${x} \"y\"', Zürich], [Zürich, '-- #']]",
    )
    assert summary["tiers"]["ssd"]["device_bytes_written"] > 0
    assert "up --no-start" in (site.folder / "calls").read_text()
    assert list(disk.iterdir()) == []
    site.assert_clean()


@DOCKER
def test_the_ready_example_runs(site):
    require(shutil.which("prometheus"), "needs Prometheus: apt-get install prometheus")
    engine, example = site.engines[0], ROOT / "deploy/compose"
    site.up("images", "--monitor")  # Packs both, since none can be pulled.
    site.tiernet("down", "images")
    images = {
        variable: engine.docker("images", "--format={{.Repository}}:{{.Tag}}", name).split()[0]
        for variable, name in [
            ("TIERNET_IMAGE", "tiernet/tiernet-node"),
            ("TIERNET_PROMETHEUS_IMAGE", "tiernet/prometheus"),
        ]
    }
    options = {"cwd": example, "env": os.environ | images}
    compose(
        "up", "--detach", "--no-build", "n0-edge", "n1-core", "n2-origin", "prometheus", **options
    )
    try:
        summary = site.run(
            "out", SHORT, "--attach", example / "compose.yaml", scenario=example / "scenario.yaml"
        )
        query = "http://127.0.0.1:9090/api/v1/query?query=sum(tiernet_requests_completed_total)"
        total = f'"{summary["requests"]["issued"]}"]'
        wait_for(lambda: total in fetch(query), "Prometheus to count every request")
    finally:
        compose("down", "--volumes", **options)
    site.assert_clean()


@DOCKER
def test_an_engine_that_is_not_running_is_named(site):
    absent = f"unix://{site.folder}/s"
    done = site.tiernet(
        "run", site.scenario, *site.flags, status=1, env=os.environ | {"DOCKER_HOST": absent}
    )
    [line] = done.stderr.splitlines()
    assert f"no Docker engine answers at {absent}" in line


@SWARM
def test_routers_go_to_the_nodes_with_their_labels(site):
    manager, worker = site.engines
    manager.docker("node", "update", "--label-add=site=west", "manager")
    manager.docker("node", "update", "--label-add=site=east", "worker")
    site.up("net", "--place=*:site=east", "--place=b:site=west")
    await_healthy(site, 3)

    routers = {
        facts["Config"]["Labels"]["com.docker.swarm.service.name"].split("_")[1]: engine
        for engine, facts in site.containers()
        if "relay" not in facts["Name"]
    }
    assert routers == {"n0-a": worker, "n1-b": manager, "n2-c": worker}
    published = [
        each["HostIp"]
        for _, facts in site.containers()
        for port in facts["NetworkSettings"]["Ports"].values()
        for each in port or []
    ]
    assert published == ["127.0.0.1"] * 6
    site.tiernet("down", "net")
    site.assert_clean()

    refused = site.tiernet("run", site.scenario, *site.flags, "--place=a:site=north", status=2)
    assert "no swarm node has site=north" in refused.stderr
    refused = site.tiernet("run", site.scenario, "--backend=swarm", "--place=a:site=east", status=2)
    assert "add --engine or --image" in refused.stderr


@SWARM
def test_nodes_that_cannot_get_the_image_stay_idle(site):
    done = site.tiernet("up", site.scenario, "--backend=swarm", "--out=net")
    assert "1 of the swarm's nodes" in done.stderr
    assert {engine for engine, _ in site.containers()} == {site.engines[0]}


@SWARM
def test_an_engine_that_manages_no_swarm_gets_the_fix(site):
    on_worker = os.environ | {"DOCKER_HOST": site.engines[1].host}
    done = site.tiernet("run", site.scenario, "--backend=swarm", status=1, env=on_worker)
    [line] = done.stderr.splitlines()
    assert "docker swarm init" in line
