"""Real topologies and traces load with their published counts, and `check` describes them."""

import csv
import gzip
import json
import re
import subprocess
from collections import Counter
from pathlib import Path

import pytest
from harness import REFERENCE, ROOT, TIERNET, run, shared, tiernet

SYNTHETIC = {
    "catalog": {"objects": 100},
    "workload": [{"popularity": {"zipf": 0.8}, "rate": "1/s", "duration": "5s"}],
}


@pytest.fixture
def scenario(tmp_path):
    def write(**keys):
        path = tmp_path / "scenario.yaml"
        path.write_text(json.dumps(keys, default=str))
        return path

    return write


def check(path, *flags):
    return json.loads(tiernet("check", path, "--json", *flags).stdout)


def topology(name):
    return shared(f"data/topologies/{name}")


# The file's nodes and links, then those of its largest component where it has several.
TOPOLOGIES = {
    "Abilene.graphml": (11, 14),
    "Abilene.gml": (11, 14),
    "Geant2012.graphml": (40, 61),
    "Garr201201.graphml": (61, 75),
    "Garr201201.gml": (61, 75),
    "WideJpn.graphml": (30, 33),
    "DeutscheTelekom.graphml": (39, 62, 30, 55),
    "3257.r0.cch": (248, 405, 240, 404),
    "1221.latencies.intra": (108, 153, 104, 151),
    "1221.weights.intra": (108, 153, 104, 151),
    "testbed.conf": (37, 95),
    "geant.conf": (45, 71),
    "topo-abilene.txt": (11, 14),
    "topo-11-node-two-bottlenecks.txt": (11, 11),
}


@pytest.mark.slow
@pytest.mark.parametrize("name", TOPOLOGIES)
def test_topologies_load_whatever_their_name(name, scenario, tmp_path):
    counts = TOPOLOGIES[name]
    renamed = tmp_path / "network"
    renamed.write_bytes(gzip.compress(topology(name).read_text().encode("utf-16")))
    found = check(scenario(topology={"file": topology(name)}, **SYNTHETIC))
    assert (found["nodes"], found["links"]) == counts[-2:]
    notes = " ".join(found["notes"])
    assert (f"Of {counts[0]} nodes and {counts[1]} links" in notes) == (len(counts) > 2)
    assert ("parallel" in notes) == name.startswith("Garr")
    again = check(scenario(topology={"file": renamed}, **SYNTHETIC))
    assert again["link_list"] == found["link_list"]


@pytest.mark.slow
def test_topologies_keep_their_figures(scenario):
    def links(name):
        return check(scenario(topology={"file": topology(name)}))["link_list"]

    assert sum(link["delay_s"] for link in links("testbed.conf")) == pytest.approx(3.915)
    rates = Counter(link["bytes_per_s"] * 8 for link in links("topo-abilene.txt"))
    assert rates == {100e6: 9, 10e6: 5}
    assert sum("bytes_per_s" in link for link in links("Geant2012.graphml")) == 39
    assert sorted(links("Garr201201.gml"), key=str) == sorted(links("Garr201201.graphml"), key=str)
    first = links("Abilene.graphml")[0]
    assert (first["from"], first["to"]) == ("New York", "Chicago")
    assert first["delay_s"] == pytest.approx(1146 / 200_000, rel=0.005)


SUCCESSFUL = {"where": {"method": "GET", "status": 200}}
PACED = {"interval": "1ms"}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "keys", "requests", "objects", "logged_bytes"),
    [
        ("cloudPhysicsIO.csv", {}, 113_872, 48_974, 4_205_978_112),
        ("cloudPhysicsIO.oracleGeneral.bin", {}, 113_872, 48_974, 4_368_040_448),
        ("cloudPhysicsIO.oracleGeneral.bin.zst", {}, 113_872, 48_974, 4_368_040_448),
        ("cloudPhysicsIO.txt", PACED, 113_872, 48_974, None),
        ("nasa-http-19950801.csv", {}, 30_969, 1_746, 482_000_467),
        ("nasa-http-19950801.csv", SUCCESSFUL, 27_876, 1_636, 481_973_703),
        ("trace-mt-20121220.trc.bin.gz", PACED, 95_607, 13_756, None),
    ],
)
def test_traces_load_whatever_their_name(
    name, keys, requests, objects, logged_bytes, scenario, tmp_path
):
    (tmp_path / "requests").write_bytes(shared(f"data/traces/{name}").read_bytes())
    found = check(
        scenario(topology={"builtin": "abilene"}, workload=[{"trace": "requests", **keys}])
    )
    assert (found["requests"], found["objects"]) == (requests, objects)
    assert found["distinct_objects"] == objects
    assert found["classes"][0].get("logged_bytes") == logged_bytes
    if name.startswith("cloudPhysicsIO") and logged_bytes:
        assert found["working_set_bytes"] == 2_029_769_728
        assert found["objects_requested_once"] == 21_049


@pytest.mark.parametrize(
    ("path", "builtin", "counts"),
    [
        ("vip/abilene.yaml", "abilene", (11, 14, 1000, 11_070)),
        ("vip/geant.yaml", "geant", (34, 46, 1000, 33_967)),
        ("icarus/garr.yaml", "garr-icarus", (61, 75, 10_000, 90_000)),
    ],
)
def test_the_reference_networks_are_built_in(path, builtin, counts):
    path = REFERENCE / path
    found = check(path)
    assert tuple(found[key] for key in ("nodes", "links", "objects", "requests")) == counts
    assert found["warnings"] == []
    swap = ["topology.file=null", "topology.nodes=null", f"topology.builtin={builtin}"]
    built_in = check(path, *(f"--set={each}" for each in swap))
    assert built_in == found | {"notes": found["notes"][1:]}  # The first names the file's format.


@pytest.mark.slow
def test_a_real_trace_runs_on_a_real_network(scenario, tmp_path):
    path = scenario(
        topology={"file": topology("Geant2012.graphml")},
        workload=[{"trace": shared("data/traces/nasa-http-19950801.csv"), **SUCCESSFUL}],
        routers={"tiers": [{"capacity": "5%"}]},
    )
    summary = run(path, tmp_path / "out")
    assert summary["requests"]["completed"] == 27_876
    assert summary["served_by"]["cache"] > 0
    with (tmp_path / "out" / "nodes.csv").open(encoding="utf-8-sig") as table:
        assert "NL" in [row["node"] for row in csv.DictReader(table)]


def test_check_describes_and_warns(scenario):
    path = scenario(
        topology={"builtin": "abilene"}, routers={"tiers": [{"capacity": "100%"}]}, **SYNTHETIC
    )
    done = tiernet("check", path)
    assert "Zipf 0.8 over 100 objects at 11 nodes" in done.stdout
    assert "distinct objects" in done.stdout
    assert "warning: Every router's first tier holds the whole working set" in done.stderr


@pytest.mark.parametrize("page", ["scenarios", "topologies", "workloads"])
def test_the_manuals_examples_load(page, tmp_path):
    blocks = re.findall(r"```yaml\n(.*?)```", (ROOT / "docs" / f"{page}.md").read_text(), re.DOTALL)
    whole = [block for block in blocks if "topology:" in block]
    assert len(whole) >= 2
    for block in whole:
        (tmp_path / "example.yaml").write_text(block)
        assert check(tmp_path / "example.yaml")["links"] > 0


def test_memory_follows_the_objects_and_not_the_rows(scenario, tmp_path):
    def peak_kib(rounds):
        (tmp_path / "t.txt").write_text("".join(f"/page/{n}\n" for n in range(1000)) * rounds)
        # The JSON of this grid overfills the pipe, which holds the process until it is measured.
        grid = {"generate": {"name": "grid-2d", "side": 30}}
        workload = [{"trace": "t.txt", "at": "n0", **PACED}]
        command = [TIERNET, "check", scenario(topology=grid, workload=workload), "--json"]
        with subprocess.Popen(command, stdout=subprocess.PIPE) as child:
            start = child.stdout.read(1)
            status = Path(f"/proc/{child.pid}/status").read_text()
            assert json.loads(start + child.stdout.read())["requests"] == 1000 * rounds
        return int(re.search(r"VmHWM:\s*(\d+)", status)[1])

    assert peak_kib(1000) < peak_kib(10) + 4096


def test_ten_thousand_routers_and_a_million_objects_load(scenario):
    found = check(
        scenario(
            topology={"generate": {"name": "barabasi-albert", "nodes": 10_000, "degree": 2}},
            catalog={"objects": 1_000_000, "origins": {"at": {"count": 100}}},
            workload=[{"popularity": {"zipf": 0.8}, "rate": "1/s", "requests": 1000}],
            routers={"tiers": [{"capacity": "100 objects"}]},
        )
    )
    assert (found["nodes"], found["objects"], found["requests"]) == (10_000, 1_000_000, 1000)
