"""`detail: objects` against `packets`."""

import pytest
from harness import ROOT, run, tiernet
from samples import read_table

CDN = ROOT / "examples/cdn.yaml"
CHAIN = "{links: [[a, b], [b, c]], roles: {origin: c, consumer: a}}"
SMALLER = {
    "catalog.objects": 5000,
    "catalog.size.max": "20MB",
    "workload.0.requests": 5000,
    "routers.tiers.dram.capacity": "30MB",
    "routers.tiers.ssd.capacity": "300MB",
}


def network(topology, delay, rate, demand, **more):
    settings = {"topology.link.delay": delay, "topology.link.rate": rate}
    settings |= {"workload.0.rate.total": f"{demand}/s"} | (
        {"topology": topology} if topology else {}
    )
    return SMALLER | settings | {key.replace("__", "."): value for key, value in more.items()}


def of_size(size, settings):
    return {key: value for key, value in settings.items() if key != "catalog.size.max"} | {
        "catalog.size": size
    }


# Each with the least load on its busiest link or tier.
SCENARIOS = {
    "cdn": (0, {"workload.0.requests": 20_000}),
    "cdn, larger objects": (
        0,
        {
            "catalog.size.lognormal": "2MB",
            "workload.0.requests": 2000,
            "routers.limits.staging_bytes": "64GiB",
        },
    ),
    "tree, half loaded": (0.4, network(None, "5ms", "1Gbit/s", 800)),
    "tree, busy": (0.7, network(None, "5ms", "1Gbit/s", 1150)),
    "chain, short links": (0.7, network(CHAIN, "200us", "1Gbit/s", 182)),
    "chain, slow links": (0.7, network(CHAIN, "10ms", "100Mbit/s", 17)),
    "abilene": (0.4, network("{builtin: abilene}", "5ms", "1Gbit/s", 2000)),
    "geant, s3fifo": (
        0.4,
        network("{builtin: geant}", "2ms", "1Gbit/s", 2000, routers__cache="s3fifo"),
    ),
    "small window": (0.4, network(None, "5ms", "1Gbit/s", 1400, workload__0__window=8)),
    "large window": (0.4, network(None, "20ms", "1Gbit/s", 800, workload__0__window=512)),
    "busy ssd": (0.7, network(CHAIN, "1ms", "10Gbit/s", 200, routers__tiers__ssd__rate="115MB/s")),
    "many joins": (0, network(None, "20ms", "10Gbit/s", 5000, workload__0__popularity__zipf=1.3)),
    "lcd, equal objects": (
        0.7,
        of_size("256KiB", network(CHAIN, "1ms", "1Gbit/s", 395, routers__placement="lcd")),
    ),
    "links rated in objects": (0.4, of_size("1MB", network(CHAIN, "1ms", "100 objects/s", 75))),
}


@pytest.mark.parametrize("name", SCENARIOS)
def test_objects_give_the_delay_and_hits_of_packets(name, tmp_path):
    least_load, settings = SCENARIOS[name]
    packets, objects = (
        run(CDN, tmp_path / detail, settings=settings | {"detail": detail})
        for detail in ("packets", "objects")
    )
    rows = read_table(tmp_path / "packets/links.csv") + read_table(tmp_path / "packets/tiers.csv")
    load = max(float(row["utilisation"] or 0) for row in rows)
    assert least_load <= load <= 0.85
    assert objects["requests"] == packets["requests"]
    assert objects["delay_s"]["mean"] == pytest.approx(packets["delay_s"]["mean"], rel=0.05)
    assert objects["hit_ratio"] == pytest.approx(packets["hit_ratio"], abs=0.005)
    assert sum(objects["bytes_served_by"].values()) == packets["bytes_delivered"]


def test_a_run_that_objects_would_speed_up_tenfold_says_so(tmp_path):
    def notes(detail):
        sets = [f"--set=detail={detail}", "--set=workload.0.requests=10000"]
        return tiernet("run", CDN, "--backend=sim", "--out", tmp_path / detail, *sets).stderr

    assert "ten times faster with 'detail: objects'" in notes("packets")
    assert "detail" not in notes("objects")


def test_the_log_of_requests_has_the_delay_of_the_whole_object(tmp_path):
    summary = run(CDN, tmp_path / "out", "--log-requests", settings={"workload.0.requests": 500})
    delays = [float(row["delay_s"]) for row in read_table(tmp_path / "out/requests.csv")]
    assert sum(delays) == pytest.approx(summary["delay_s"]["total"])
