#!/usr/bin/env python3
"""Compares joint caching and routing with twelve baselines on twelve networks.

Prints each baseline's routing cost as a multiple of that of plain and of polished pga. Other flags
go to `tiernet sweep`, such as --seeds 5 or --jobs 1. The same command resumes.
"""

import argparse
import csv
import subprocess
import sys
from pathlib import Path

HERE = Path(__file__).resolve().parent
TIERNET = str(HERE.parent / "run-tiernet")

CANDIDATE_PATHS = {
    "cycle": 2,
    "grid-2d": 30,
    "hypercube": 30,
    "expander": 30,
    "erdos-renyi": 30,
    "regular": 30,
    "watts-strogatz": 2,
    "small-world": 30,
    "barabasi-albert": 30,
    "geant-22": 10,
    "abilene-9": 10,
    "dtelekom-68": 30,
}
ROUTINGS = ["shortest-path", "uniform", "dynamic"]
CACHES = ["lru", "lfu", "fifo", "random"]
# Updates are free, as in the paper. Polishing begins half-way through the warm-up.
PGA = {
    "plain": "{name: pga, update: instant, polish: false}",
    "polished": "{name: pga, update: instant, polish_after: 100}",
}


def sweep_costs(
    network: str, folder: Path, routings: list[str], caches: list[str], flags: list[str]
) -> list[float]:
    """The mean routing cost of each pair of routing and cache policy; the caches vary fastest."""
    paths = CANDIDATE_PATHS[network]
    forwardings = [
        name if name == "shortest-path" else f"{{name: {name}, paths: {paths}}}"
        for name in routings
    ]
    command = [TIERNET, "sweep", str(HERE / "topologies.yaml"), "--backend=sim"]
    command += [f"--variant={network}", f"--out={folder}", *flags]
    command += [f"--vary=routers.forwarding={','.join(forwardings)}"]
    command += [f"--vary=routers.cache={','.join(caches)}"]
    if status := subprocess.run(command, stdout=subprocess.DEVNULL, check=False).returncode:
        sys.exit(status)
    with (folder / "sweep.csv").open(encoding="utf-8-sig") as table:
        return [float(row["routing_cost"]) for row in csv.DictReader(table)]


def ratio_table(variant: str, costs: dict[str, dict[str, float]]) -> str:
    baselines = [f"{routing} {cache}" for routing in ROUTINGS for cache in CACHES]
    rows = [["Network", f"Cost of {variant} pga", *baselines], ["---"] * (2 + len(baselines))]
    for network, cost in costs.items():
        ratios = [
            cost[name] / cost[variant] if cost[variant] else float("inf") for name in baselines
        ]
        rows.append([network, f"{cost[variant]:.1f}", *(f"{ratio:.2f}" for ratio in ratios)])
    return "".join(f"| {' | '.join(row)} |\n" for row in rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, allow_abbrev=False)
    parser.add_argument("--out", type=Path, default=Path("results/gain"), help="results folder")
    parser.add_argument("--network", action="append", choices=CANDIDATE_PATHS, help="only these")
    options, flags = parser.parse_known_args()

    names = [f"{routing} {cache}" for routing in ROUTINGS for cache in CACHES] + list(PGA)
    costs = {}
    for network in options.network or CANDIDATE_PATHS:
        print(network, file=sys.stderr)
        found = sweep_costs(network, options.out / f"{network}-baselines", ROUTINGS, CACHES, flags)
        found += sweep_costs(
            network, options.out / f"{network}-pga", ["pga"], [*PGA.values()], flags
        )
        costs[network] = dict(zip(names, found, strict=True))
    tables = "\n".join(ratio_table(variant, costs) for variant in PGA)
    (options.out / "ratios.md").write_text(tables, encoding="utf-8")
    print(tables, end="")


if __name__ == "__main__":
    main()
