"""How far `detail: objects` is from `packets`, on random scenarios at 20% to 80% load."""

import argparse
import csv
import json
import random
import statistics
import subprocess
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from sim_rows import sim_command

Json = dict[str, Any]

TOPOLOGIES: list[Json] = [
    {"builtin": "abilene"},
    {"builtin": "geant"},
    {"generate": {"name": "regular", "nodes": 8}},
    {"links": [["a", "b"], ["b", "c"]], "roles": {"origin": "c", "consumer": "a"}},
    {
        "generate": {"name": "tree", "depth": 2, "fanout": 3},
        "roles": {"origin": "root", "consumer": "leaves"},
    },
]
DELAYS = ["200us", "1ms", "5ms", "20ms", {"uniform": ["1ms", "30ms"]}]
# Each with its mean.
SIZES: list[tuple[object, float]] = [
    ("64KiB", 65e3),
    ("256KiB", 262e3),
    ("1MB", 1e6),
    ("4MB", 4e6),
    ({"uniform": ["1KiB", "2MB"]}, 1e6),
    ({"lognormal": "50kB", "sigma": 1}, 82e3),
    ({"lognormal": "200kB", "sigma": 1.5, "max": "30MB"}, 590e3),
]


@dataclass(frozen=True)
class Run:
    delay_s: float
    hit_ratio: float
    load: float  # The utilisation of the busiest link or tier.


@dataclass(frozen=True)
class Error:
    seed: int
    load: float
    delay: float  # In per cent.
    hits: float  # In points.


def draw(chance: random.Random) -> Json:
    size, mean_size = chance.choice(SIZES)
    objects = chance.choice([200, 2000, 20_000])
    megabits = chance.choice([100, 1000, 10_000])
    link = {"delay": chance.choice(DELAYS), "rate": f"{megabits}Mbit/s"}
    tiers = [{"capacity": f"{objects * mean_size * chance.choice([0.002, 0.01, 0.05]):.0f}B"}]
    if chance.random() < 0.7:
        tiers.append({"medium": "file", "capacity": f"{objects * mean_size / 10:.0f}B"})
        if chance.random() < 0.5:
            tiers[1]["rate"] = f"{megabits * chance.choice([0.1, 0.2, 0.4]):g}MB/s"
    demand = {
        "popularity": {"zipf": chance.choice([0.6, 0.9, 1.2])},
        "requests": min(20_000, int(5e9 / mean_size)),
    }
    if chance.random() < 0.3:
        demand["window"] = chance.choice([4, 16, 256])
    return {
        "version": 2,
        "topology": chance.choice(TOPOLOGIES) | {"link": link},
        "catalog": {"objects": objects, "size": size},
        "workload": [demand],
        "routers": {
            "cache": chance.choice(["lru", "lru", "s3fifo", "lfu", "fifo"]),
            "placement": "lcd" if chance.random() < 0.2 else "lce",
            "aggregate": chance.random() > 0.15,
            "tiers": tiers,
        },
    }


def simulate(scenario: Json, detail: str, rate: float) -> Run:
    workload = [scenario["workload"][0] | {"rate": {"total": f"{rate:.3f}/s"}}]
    with tempfile.TemporaryDirectory(prefix="tiernet-bench-") as folder:
        file, results = Path(folder) / "scenario.yaml", Path(folder) / "results"
        file.write_text(json.dumps(scenario | {"detail": detail, "workload": workload}))
        subprocess.run(sim_command(file, folder), check=True, capture_output=True)
        summary = json.loads((results / "summary.json").read_text())
        tables = [(results / name).read_text().splitlines() for name in ("links.csv", "tiers.csv")]
    load = max(float(row["utilisation"] or 0) for table in tables for row in csv.DictReader(table))
    return Run(summary["delay_s"]["mean"], summary["hit_ratio"], load)


def measure(seed: int) -> Error:
    chance = random.Random(seed)
    scenario = draw(chance) | {"seed": seed}
    load, rate = chance.choice([0.2, 0.5, 0.7, 0.8]), 1.0
    for _ in range(3):
        rate *= load / simulate(scenario, "objects", rate).load
    packets, objects = (simulate(scenario, detail, rate) for detail in ("packets", "objects"))
    delay = objects.delay_s / packets.delay_s - 1
    return Error(seed, packets.load, 100 * delay, 100 * (objects.hit_ratio - packets.hit_ratio))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--scenarios", type=int, default=100, help="default: 100")
    with ThreadPoolExecutor(2) as pool:
        errors = list(pool.map(measure, range(1, parser.parse_args().scenarios + 1)))
    beyond = [each for each in errors if abs(each.delay) > 5 or abs(each.hits) > 0.5]
    for each in beyond:
        print(
            f"seed {each.seed}, load {each.load:.0%}: {each.delay:+.1f}%, {each.hits:+.2f} points"
        )
    print(f"{len(errors) - len(beyond)} of {len(errors)} are within 5% and half a point.")
    for name, values in (
        ("Mean delay, in per cent", [abs(each.delay) for each in errors]),
        ("Hit ratio, in points", [abs(each.hits) for each in errors]),
    ):
        print(f"{name}: median {statistics.median(values):.2f}, worst {max(values):.2f}")


if __name__ == "__main__":
    main()
