"""Virtual time against the figures of the VIP authors' simulator, on the same inputs."""

import pytest
from harness import REFERENCE, run
from samples import read_table
from vip_model import Model

# Network, cache: total delay in seconds, hits, penalty.
THEIRS = {
    (row["network"], row["cache"]): (
        int(row["total_delay_s"]),
        int(row["dram_hits"]) + int(row["ssd_hits"]),
        int(row["penalty"]),
    )
    for row in read_table(REFERENCE / "vip/expected.csv")
}
DELAY_TOLERANCE = {"none": 0.05, "lru": 0.15, "fifo": 0.15, "random": 0.15, "cost-lfu": 0.25}


@pytest.mark.parametrize(("network", "cache"), THEIRS)
def test_agrees_with_the_authors_simulator(network, cache, tmp_path):
    scenario = REFERENCE / f"vip/{network}.yaml"
    summary = run(scenario, tmp_path / "out", settings={"routers.cache": cache})
    delay, hits, penalty = THEIRS[network, cache]

    assert summary["requests"]["completed"] == {"abilene": 11_070, "geant": 33_967}[network]
    assert not any(summary["drops"].values())
    assert summary["warnings"] == []
    assert sum(tier["hits"] for tier in summary["tiers"].values()) == summary["served_by"]["cache"]
    if (network, cache) == ("abilene", "lru"):
        return  # The next test has its figures.
    assert summary["served_by"]["cache"] == pytest.approx(hits, rel=0.10)
    if cache == "vip":
        assert summary["delay_s"]["total"] <= 1.15 * delay
        assert summary["penalty"] <= 1.15 * penalty
    else:
        assert summary["delay_s"]["total"] == pytest.approx(delay, rel=DELAY_TOLERANCE[cache])


def test_lru_on_abilene_differs_only_by_the_places_that_the_authors_tier_loses(tmp_path):
    """Their figures are not met, and this shows why: they come back only with the leak."""
    folder = REFERENCE / "vip"
    summary = run(folder / "abilene.yaml", tmp_path / "out", settings={"routers.cache": "lru"})
    sound, leaky = (Model(folder, "abilene", leak).delay_and_hits() for leak in (False, True))
    ours = (summary["delay_s"]["total"], summary["served_by"]["cache"])
    assert ours == pytest.approx(sound, rel=0.05)
    assert leaky == pytest.approx(THEIRS["abilene", "lru"][:2], rel=0.05)


def test_two_runs_of_vip_are_identical(tmp_path):
    scenario = REFERENCE / "vip/abilene.yaml"
    settings = {"routers.cache.omega": 0.25}
    assert run(scenario, tmp_path / "a", settings=settings) == run(
        scenario, tmp_path / "b", settings=settings
    )
