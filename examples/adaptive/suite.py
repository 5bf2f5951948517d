#!/usr/bin/env python3
"""Compares `adaptive` with the other cache policies on a suite of scenarios, in virtual time."""

import argparse
import json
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

Settings = dict[str, object]


@dataclass(frozen=True)
class Case:
    name: str
    scenario: Path
    settings: Settings
    held_out: bool = False  # Not run until the policy was final.


def vip_case(network: str, load: str, rate: int, held_out: bool = False) -> Case:
    settings: Settings = {"topology.builtin": network, "workload.0.rate": f"{rate}/s"}
    return Case(f"{network}-{load}", VIP, settings, held_out)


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
        vip_case("abilene", "light", 5, held_out=True),
        vip_case("abilene", "paper", 10),
        vip_case("abilene", "heavy", 15),
        vip_case("geant", "light", 5),
        vip_case("geant", "paper", 10),
        vip_case("geant", "heavy", 15, held_out=True),
        Case("garr-mix-b", GARR, {}),
        Case("garr-mix-d", GARR, mix_d, held_out=True),
        Case("garr-shifting", GARR, zipf_on_garr(shift={"every": "50s", "by": "0.1%"})),
        Case("crrp", CRRP, {"workload.0.requests": 40000, "routers.forwarding": "lrt"}),
        Case("flash-crowd", VIP, {"workload.0.flash": crowd}, held_out=True),
    ]
    if traces:
        blocks = trace_on_garr(traces / "cloudPhysicsIO.oracleGeneral.bin", "1%")
        web = trace_on_garr(traces / "nasa-http-19950801.csv", "0.2%", where={"status": 200})
        suite += [Case("cloudphysics", GARR, blocks), Case("nasa", GARR, web, held_out=True)]
    return suite


def rivals(case: Case) -> dict[str, Settings]:
    """Those that come first or near it somewhere. Omega matters only where tiers have costs."""
    found: dict[str, Settings] = {
        name: {"routers.cache": name} for name in ("lru", "perfect-lfu", "s3fifo", "hcm", "grd")
    }
    found["lru, lcd"] = {"routers.cache": "lru", "routers.placement": "lcd"}
    for name in ("crrp", "dpa"):
        found[name] = {"routers.cache": name}
    omegas = {"vip": (0, 0.1, 0.25, 0.5), "cost-lfu": (0, 3, 6, 10)}
    for name, values in omegas.items():
        for omega in values if case.scenario == VIP else (0,):
            found[f"{name}, omega {omega}"] = {"routers.cache": {"name": name, "omega": omega}}
    found["vip, omega 0"]["routers.forwarding"] = "vip"
    return found


def mean_delays(case: Case, policy: Settings, seeds: int, out: Path) -> list[float]:
    """One for each seed; none if the policy refuses the scenario."""
    delays = []
    for seed in range(1, seeds + 1):
        settings = case.settings | policy | {"seed": seed}
        flags = [f"--set={key}={json.dumps(value)}" for key, value in settings.items()]
        command = [TIERNET, "run", str(case.scenario), "--backend=sim", f"--out={out}", "--force"]
        done = subprocess.run(command + flags, capture_output=True, text=True, check=False)
        if done.returncode == 2 and "cannot run" in done.stderr:
            return []
        if done.returncode != 0:
            sys.exit(done.stderr)
        summary = json.loads((out / "summary.json").read_text(encoding="utf-8"))
        if summary["requests"]["failed"]:
            sys.exit(f"{case.name}: requests failed under {policy}; see {out}")
        delays.append(summary["delay_s"]["mean"])
    return delays


def adaptive(detours: bool) -> Settings:
    forwarding = {"name": "adaptive", "detours": detours}
    return {"routers.cache": "adaptive", "routers.forwarding": forwarding}


def compare(case: Case, seeds: int, out: Path) -> tuple[float, float]:
    """Prints a row, and gives its ratios. Rivals meet on one seed, and the best two on all."""
    others = rivals(case)
    heats = {name: mean_delays(case, policy, 1, out) for name, policy in others.items()}
    finalists = sorted((name for name in heats if heats[name]), key=heats.__getitem__)[:2]
    finals = {
        name: statistics.mean(mean_delays(case, others[name], seeds, out)) for name in finalists
    }
    best = min(finals, key=finals.__getitem__)
    free, on_route = (
        statistics.mean(mean_delays(case, adaptive(detours), seeds, out)) / finals[best]
        for detours in (True, False)
    )
    name = case.name + (" (held out)" if case.held_out else "")
    print(f"| {name} | `{best}` | {finals[best]:.3g} | {free:.2f} | {on_route:.2f} |", flush=True)
    return free, on_route


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help="the cases to run; by default all")
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--traces", type=Path, help="a folder with the two public traces")
    parser.add_argument("--out", type=Path, default=Path("results/adaptive"))
    options = parser.parse_args()
    suite = cases(options.traces)
    if unknown := set(options.names) - {case.name for case in suite}:
        parser.error(f"no case is named {unknown.pop()}: try {[case.name for case in suite]}")

    print("| Scenario | Best other policy | Its mean delay (s) | `adaptive` | Without detours |")
    print("|---|---|--:|--:|--:|")
    chosen = [case for case in suite if not options.names or case.name in options.names]
    ratios = [compare(case, options.seeds, options.out) for case in chosen]
    free, on_route = map(statistics.geometric_mean, zip(*ratios, strict=True))
    print(f"| Geometric mean | | | {free:.2f} | {on_route:.2f} |")


if __name__ == "__main__":
    main()
