"""`adaptive` against `vip` at its best omega, on the VIP authors' inputs."""

import pytest
from harness import REFERENCE, run


@pytest.mark.parametrize("network", ["abilene", "geant"])
def test_beats_vip_with_and_without_a_budget(network, tmp_path):
    scenario = REFERENCE / f"vip/{network}.yaml"
    vips = [
        run(scenario, tmp_path / f"vip-{omega}", settings={"routers.cache.omega": omega})
        for omega in (0, 0.1, 0.25)
    ]
    vip = min(vips, key=lambda summary: summary["delay_s"]["total"])
    settings = {"routers.cache": "adaptive"}
    free = run(scenario, tmp_path / "free", settings=settings)
    settings["routers.tiers.0.write_budget"] = "0.02 objects/s"
    settings["routers.tiers.1.write_budget"] = "0.1 objects/s"
    frugal = run(scenario, tmp_path / "frugal", settings=settings)

    assert free["requests"]["failed"] == frugal["requests"]["failed"] == 0
    assert free["delay_s"]["total"] <= 0.7 * vip["delay_s"]["total"]
    assert frugal["delay_s"]["total"] <= 0.85 * vip["delay_s"]["total"]
    assert frugal["penalty"] <= vip["penalty"]
