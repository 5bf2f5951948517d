"""Virtual time against the figures of the VIP authors' simulator, on the same inputs."""

import pytest
from harness import run, shared
from vip_model import Model

# Network, cache: total delay in seconds, hits, penalty.
REFERENCE = {
    ("abilene", "none"): (158_600, 0, 0),
    ("abilene", "lru"): (293_128, 235 + 4_245, 84_464),
    ("abilene", "fifo"): (237_131, 308 + 4_132, 148_253),
    ("abilene", "random"): (179_427, 226 + 4_664, 66_761),
    ("abilene", "cost-lfu"): (23_510, 915 + 4_657, 7_292),
    ("abilene", "vip"): (7_016, 803 + 4_045, 5_642),
    ("geant", "none"): (2_941_508, 0, 0),
    ("geant", "lru"): (2_428_190, 1_013 + 22_137, 198_319),
    ("geant", "fifo"): (1_786_177, 1_378 + 18_789, 744_286),
    ("geant", "random"): (1_690_934, 1_077 + 20_705, 331_072),
    ("geant", "cost-lfu"): (704_700, 2_889 + 20_668, 26_134),
    ("geant", "vip"): (545_799, 2_565 + 16_782, 28_348),
}
DELAY_TOLERANCE = {"none": 0.05, "lru": 0.15, "fifo": 0.15, "random": 0.15, "cost-lfu": 0.25}


@pytest.mark.parametrize(("network", "cache"), REFERENCE)
def test_agrees_with_the_authors_simulator(network, cache, tmp_path):
    scenario = shared(f"reference/vip/{network}.yaml")
    summary = run(scenario, tmp_path / "out", settings={"routers.cache": cache})
    delay, hits, penalty = REFERENCE[network, cache]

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
    folder = shared("reference/vip")
    summary = run(folder / "abilene.yaml", tmp_path / "out", settings={"routers.cache": "lru"})
    sound, leaky = (Model(folder, "abilene", leak).delay_and_hits() for leak in (False, True))
    ours = (summary["delay_s"]["total"], summary["served_by"]["cache"])
    assert ours == pytest.approx(sound, rel=0.05)
    assert leaky == pytest.approx(REFERENCE["abilene", "lru"][:2], rel=0.05)


def test_two_runs_of_vip_are_identical(tmp_path):
    scenario = shared("reference/vip/abilene.yaml")
    settings = {"routers.cache.omega": 0.25}
    assert run(scenario, tmp_path / "a", settings=settings) == run(
        scenario, tmp_path / "b", settings=settings
    )
