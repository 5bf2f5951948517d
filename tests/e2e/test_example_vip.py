"""examples/vip/reproduce, shortened."""

import os
import subprocess

from browser import numbers, open_report
from harness import ROOT, TIERNET
from samples import read_table


def test_one_command_draws_each_result_on_both_networks(tmp_path):
    command = [ROOT / "examples/vip/reproduce", tmp_path, "--set", "workload.0.duration=10s"]
    subprocess.run(command, check=True, env=os.environ | {"SEEDS": "1", "TIERNET": str(TIERNET)})
    for network in ("abilene", "geant"):
        rows = read_table(tmp_path / f"{network}-policies/sweep.csv")
        assert float(rows[-1]["delay_relative"]) < 1, "vip beats no caching"
        assert all(row["requests.failed"] == "0" for row in rows)

    seen = open_report(tmp_path / "geant-omega")
    assert {row["series"] for row in numbers(seen, "Delay against penalty")} == {"vip", "cost-lfu"}

    def against_omega(metric):
        rows = numbers(seen, f"{metric} against omega")
        return [float(row[f"policy_metrics.{metric}"]) for row in rows]

    penalty, backlog = against_omega("vip_virtual_penalty"), against_omega("vip_mean_backlog")
    assert penalty[-1] < penalty[0]
    assert backlog[-1] > backlog[0]
