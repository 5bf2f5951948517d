"""Each known format of topologies loads with no options, and says what it left out."""

import importlib.util
import json
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from harness import ROOT, run, shared, tiernet
from samples import read_table

CASES = ROOT / "tests/cases/topologies"


def write(folder, file, name="s.yaml", workload=(), **keys):
    scenario = {
        "topology": {"file": str(file), **keys},
        "catalog": {"objects": 1},
        "workload": workload,
    }
    (folder / name).write_text(json.dumps(scenario))
    return folder / name


def check(*arguments, **keys):
    return json.loads(tiernet("check", write(*arguments, **keys), "--json").stdout)


def figures(found):
    def total(name):
        return sum(link.get(name, 0) for link in found["link_list"])

    return (
        found["nodes"],
        found["links"],
        total("delay_s") * 1e3,
        total("bytes_per_s") / 125e3,
        total("weight"),
    )


# Nodes and links; the sums of the delays in ms, the rates in Mbit/s and the weights; and a note.
FORMATS = {
    "as-rel.txt": (4, 4, 0, 0, 4, "Ignored who is provider"),
    "attributes.edges": (4, 3, 5, 0, 7, "attributes of links: colour, via."),
    "labelled-matrix.csv": (3, 2, 0, 0, 6.5, "entries for weights"),
    "link-delay.graphml": (2, 1, 25, 0, 1, "without a unit as ms"),
    "matrix.txt": (5, 5, 0, 0, 5, "no delays, so each link has 0"),
    "node-link.json": (2, 1, 0.357, 0, 1, "from lengths in km"),
    "rate-gbit.gml": (2, 1, 20, 1000, 1, "as GML"),
    "small.brite": (3, 2, 3.5, 30, 2, "BRITE"),
    "small.inet": (4, 3, 0, 0, 112, "Inet"),
    "sndlib.txt": (3, 2, 0.457, 155, 2, "has 2 demands"),
    "sndlib.xml": (2, 1, 0, 40, 1, "not degrees"),
    "thousands-points.csv": (4, 4, 136.75, 3610, 4, "a table of links"),
    "weighted.edges": (5, 5, 0, 0, 12, "third column for weights"),
    "wifi.conf": (3, 2, 10, 0, 2, "Radio is not modelled"),
}


@pytest.mark.parametrize("name", FORMATS)
def test_a_format_is_found_by_its_content_however_it_is_saved(name, tmp_path):
    *expected, note = FORMATS[name]
    text = (CASES / name).read_text()
    for form in (text.encode(), text.replace("\n", "\r\n").encode("utf-16")):
        (tmp_path / "net").write_bytes(form)
        found = check(tmp_path, "net")
        assert figures(found) == pytest.approx(expected)
        assert note in "\n".join(found["notes"])


def test_rocketfuel_with_numbers_for_names(tmp_path):
    found = check(tmp_path, CASES / "pops.latencies", weights=str(CASES / "pops.weights"))
    assert figures(found) == pytest.approx((5, 5, 10.9, 0, 10_900))


@pytest.mark.parametrize("name", ["net.dot", "lab.clab.yml"])
def test_a_format_that_is_not_read_gets_the_list_of_those_that_are(name, tmp_path):
    assert (
        "graphml, gml, node-link"
        in tiernet("check", write(tmp_path, CASES / name), status=2).stderr
    )


@pytest.mark.parametrize(
    "name", ["small.brite", "small.inet", "sndlib.txt", "node-link.json", "labelled-matrix.csv"]
)
def test_a_file_that_is_cut_short_is_refused(name, tmp_path):
    (tmp_path / "net").write_text("\n".join((CASES / name).read_text().splitlines()[:-1]))
    assert str(tmp_path / "net") in tiernet("check", write(tmp_path, "net"), status=2).stderr


def test_demands_share_out_a_rate(tmp_path):
    rate = {"total": "40/s", "by": "demands"}
    workload = [{"popularity": "uniform", "rate": rate, "arrivals": "regular", "duration": "10s"}]
    run(
        write(tmp_path, CASES / "sndlib.txt", workload=workload), tmp_path / "out", "--log-requests"
    )
    assert Counter(row["node"] for row in read_table(tmp_path / "out/requests.csv")) == {
        "A": 100,
        "B": 300,
    }
    without = write(tmp_path, CASES / "small.inet", workload=workload)
    assert "has no demands" in tiernet("check", without, status=2).stderr


PUBLIC = {
    "brite-as.brite": (1000, 2000),
    "inet.txt": (3500, 6146),
    "polska.txt": (12, 18),
    "sndlib-abilene.xml": (12, 15),
}


@pytest.mark.slow
@pytest.mark.parametrize("name", PUBLIC)
def test_public_topologies_give_their_counts(name, tmp_path):
    assert figures(check(tmp_path, shared(f"data/topologies/{name}")))[:2] == PUBLIC[name]


@pytest.mark.slow
def test_every_topology_of_topohub_gives_its_own_counts(tmp_path):
    files = sorted(Path(importlib.util.find_spec("topohub").origin).parent.rglob("*.json"))

    def differs(numbered):
        number, file = numbered
        stats = json.loads(file.read_text())["graph"]["stats"]
        return figures(check(tmp_path, file, f"{number}.yaml"))[:2] != (
            stats["nodes"],
            stats["links"],
        )

    with ThreadPoolExecutor(2) as pool:
        wrong = list(pool.map(differs, enumerate(files)))
    assert len(files) > 700
    assert [file for file, is_wrong in zip(files, wrong, strict=True) if is_wrong] == []
