#!/usr/bin/env python3
"""Compares `adaptive` with the other cache policies on a suite of scenarios, in virtual time."""

import argparse
import json
import math
import statistics
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

HERE = Path(__file__).resolve().parent
TIERNET = str(HERE.parent / "run-tiernet")
VIP = HERE.parent / "vip/paper.yaml"
CRRP = HERE.parent / "crrp/paper.yaml"
GARR = HERE / "garr.yaml"
FAULTS = HERE / "faults.yaml"

Settings = dict[str, object]


@dataclass(frozen=True)
class Case:
    name: str
    scenario: Path
    settings: Settings


def vip_case(network: str, load: str, rate: int) -> Case:
    settings: Settings = {"topology.builtin": network, "workload.0.rate": f"{rate}/s"}
    return Case(f"{network}-{load}", VIP, settings)


def fault_cases() -> list[Case]:
    link = [
        {"at": "40s", "link": ["n7", "n8"], "action": "fail", "convergence": "1s"},
        {"at": "70s", "link": ["n7", "n8"], "action": "heal"},
    ]
    router = [
        {"at": "40s", "router": "n8", "action": "kill"},
        {"at": "60s", "router": "n8", "action": "restart"},
    ]
    broken, slow = ["n1", "n3", "n7"], ["n2", "n8", "n9"]
    tiers = [
        {"at": "40s", "router": broken, "tier": "dram", "action": "fail"},
        {"at": "40s", "router": slow, "tier": "ssd", "action": "slow", "rate": "10 objects/s"},
        {"at": "80s", "router": broken, "tier": "dram", "action": "heal"},
        {"at": "80s", "router": slow, "tier": "ssd", "action": "heal"},
    ]
    faults = {"failed-link": link, "failed-router": router, "failed-tiers": tiers}
    return [Case(name, FAULTS, {"faults": each}) for name, each in faults.items()]


def zipf_on_garr(**keys: object) -> Settings:
    base = {"popularity": {"zipf": 0.9}, "rate": "5/s", "duration": "800s", "warmup": "200s"}
    return {"workload.0": base | keys}


def trace_on_garr(trace: Path, share: str, **keys: object) -> Settings:
    return {
        "catalog": {"chunk": "2MiB"},
        "workload.0": {"trace": str(trace.resolve()), "warmup": "20%"} | keys,
        "routers.tiers.0.capacity": "0.02%",
        "routers.tiers.1.capacity": share,
    }


def cases(traces: Path | None) -> list[Case]:
    mix_d: Settings = {
        "workload.0.mix": {"web": "70%", "p2p": "20%", "video": "10%"},
        "workload.0.locality.repeat": "30%",
    }
    crowd = {"start": "40s", "duration": "20s", "factor": 2, "objects": 3}
    suite = [
        vip_case("abilene", "light", 5),
        vip_case("abilene", "paper", 10),
        vip_case("abilene", "heavy", 15),
        vip_case("geant", "light", 5),
        vip_case("geant", "paper", 10),
        vip_case("geant", "heavy", 15),
        Case("garr-mix-b", GARR, {}),
        Case("garr-mix-d", GARR, mix_d),
        Case("garr-shifting", GARR, zipf_on_garr(shift={"every": "50s", "by": "0.1%"})),
        Case("crrp", CRRP, {"workload.0.requests": 40000, "routers.forwarding": "lrt"}),
        Case("flash-crowd", VIP, {"workload.0.flash": crowd}),
        *fault_cases(),
        Case("tree", HERE / "tree.yaml", {}),
        Case("mesh", HERE / "mesh.yaml", {}),
    ]
    if traces:
        blocks = trace_on_garr(traces / "cloudPhysicsIO.oracleGeneral.bin", "1%")
        web = trace_on_garr(traces / "nasa-http-19950801.csv", "0.2%", where={"status": 200})
        suite += [Case("cloudphysics", GARR, blocks), Case("nasa", GARR, web)]
    return suite


def names_of(kind: str) -> list[str]:
    command = [TIERNET, "list", "--names", kind]
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout.split()


def rivals(case: Case) -> dict[str, Settings]:
    """Every cache policy but `static`, whose plan knows the demand, and then some pairings."""
    caches = [name for name in names_of("cache") if name not in ("adaptive", "static")]
    found: dict[str, Settings] = {name: {"routers.cache": name} for name in caches}
    for name in names_of("placement"):
        if name != "lce":
            found[f"lru, {name}"] = {"routers.cache": "lru", "routers.placement": name}
    # These two may leave the shortest paths.
    for cache, forwarding in (("perfect-lfu", "dynamic"), ("pga", "pga")):
        found[f"{cache}, {forwarding}"] = {"routers.cache": cache, "routers.forwarding": forwarding}
    if case.scenario == VIP:  # Omega matters only where tiers have costs.
        for name, omegas in {"vip": (0.1, 0.25, 0.5), "cost-lfu": (3, 6, 10)}.items():
            for omega in omegas:
                found[f"{name}, omega {omega}"] = {"routers.cache": {"name": name, "omega": omega}}
    found["vip"]["routers.forwarding"] = "vip"
    return found


def mean_delay(case: Case, policy: Settings, seed: int, out: Path) -> float:
    """Of the requests that were answered. Infinite if the policy refuses the scenario."""
    settings = case.settings | policy | {"seed": seed}
    flags = [f"--set={key}={json.dumps(value)}" for key, value in settings.items()]
    command = [TIERNET, "run", str(case.scenario), "--backend=sim", f"--out={out}", "--force"]
    done = subprocess.run(command + flags, capture_output=True, text=True, check=False)
    if done.returncode == 2 and "cannot run" in done.stderr:
        return math.inf
    if done.returncode != 0:
        sys.exit(done.stderr)
    summary = json.loads((out / "summary.json").read_text(encoding="utf-8"))
    if failed := summary["requests"]["failed"]:
        print(f"{case.name}: {failed} requests failed under {policy}", file=sys.stderr)
    return float(summary["delay_s"]["mean"])


class Rivals:
    """Runs the other policies, and keeps their delays in a file if given one."""

    def __init__(self, out: Path, file: Path | None) -> None:
        self.out = out
        self.file = file
        self.delays: dict[str, float] = {}
        if file and file.exists():
            self.delays = json.loads(file.read_text(encoding="utf-8"))

    def delay(self, case: Case, name: str, policy: Settings, seed: int) -> float:
        key = f"{case.name} / {name} / {seed}"
        if key not in self.delays:
            self.delays[key] = mean_delay(case, policy, seed, self.out)
            if self.file:
                self.file.write_text(json.dumps(self.delays, indent=0), encoding="utf-8")
        return self.delays[key]

    def best(self, case: Case, seeds: range) -> tuple[str, float]:
        """All meet on the first seed, and the best two on every seed."""
        others = rivals(case)
        heats = {name: self.delay(case, name, others[name], seeds[0]) for name in others}
        finals = {
            name: statistics.mean(self.delay(case, name, others[name], seed) for seed in seeds)
            for name in sorted(heats, key=heats.__getitem__)[:2]
        }
        return min(finals.items(), key=lambda final: final[1])


def adaptive_delay(case: Case, detours: bool, seeds: range, out: Path) -> float:
    forwarding = {"name": "adaptive", "detours": detours}
    policy: Settings = {"routers.cache": "adaptive", "routers.forwarding": forwarding}
    return statistics.mean(mean_delay(case, policy, seed, out) for seed in seeds)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help="the cases to run; by default all")
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--traces", type=Path, help="a folder with the two public traces")
    parser.add_argument("--out", type=Path, default=Path("results/adaptive"))
    parser.add_argument(
        "--rivals", type=Path, metavar="FILE", help="keeps the other policies' delays for reuse"
    )
    options = parser.parse_args()
    suite = cases(options.traces)
    if unknown := set(options.names) - {case.name for case in suite}:
        parser.error(f"no case is named {unknown.pop()}: try {[case.name for case in suite]}")
    if options.seeds < 1:
        parser.error("--seeds must be at least 1")

    seeds = range(1, options.seeds + 1)
    others = Rivals(options.out, options.rivals)
    print("| Scenario | Best other policy | Its mean delay (s) | `adaptive` | Without detours |")
    print("|---|---|--:|--:|--:|")
    ratios = []
    for case in suite:
        if options.names and case.name not in options.names:
            continue
        best, delay = others.best(case, seeds)
        free, on_route = (
            adaptive_delay(case, detours, seeds, options.out) / delay for detours in (True, False)
        )
        print(f"| {case.name} | `{best}` | {delay:.3g} | {free:.2f} | {on_route:.2f} |", flush=True)
        ratios.append((free, on_route))
    free, on_route = map(statistics.geometric_mean, zip(*ratios, strict=True))
    print(f"| Geometric mean | | | {free:.2f} | {on_route:.2f} |")


if __name__ == "__main__":
    main()
