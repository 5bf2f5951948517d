#!/usr/bin/env python3
"""Ranks every cache policy on one scenario, in virtual time, by delay, hit ratio and SSD bytes."""

import argparse
import csv
import json
import os
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

HERE = Path(__file__).resolve().parent
TIERNET = os.environ.get("TIERNET", str(HERE.parents[1] / "build/bin/tiernet"))

Row = dict[str, str]


@dataclass(frozen=True)
class Measure:
    title: str
    column: str
    scale: float
    lower_is_better: bool = True

    def value(self, row: Row) -> float:
        return float(row[self.column])

    def rank(self, row: Row, rows: list[Row]) -> int:
        sign = 1 if self.lower_is_better else -1
        return 1 + sum(sign * self.value(other) < sign * self.value(row) for other in rows)

    def text(self, row: Row) -> str:
        interval = row[f"{self.column}_ci95"]
        spread = f" ± {float(interval) * self.scale:.1f}" if interval else ""
        return f"{self.value(row) * self.scale:.1f}{spread}"


MEASURES = [
    Measure("Mean delay (ms)", "delay_s.mean", 1e3),
    Measure("Hit ratio (%)", "hit_ratio", 100, lower_is_better=False),
    Measure("SSD writes (MiB)", "file_bytes_written", 2**-20),
]


def tiernet(*arguments: str) -> subprocess.CompletedProcess[str]:
    return subprocess.run([TIERNET, *arguments], capture_output=True, text=True, check=False)


def usable_policies(scenario: str, plugins: list[str], flags: list[str]) -> list[str]:
    """Says why each of the others is left out."""
    usable = []
    listed = tiernet("list", "--names", "cache", *(f"--plugin={plugin}" for plugin in plugins))
    sys.stderr.write(listed.stderr)
    for name in listed.stdout.split():
        check = tiernet("check", scenario, f"--set=routers.cache={name}", *flags)
        if check.returncode == 0:
            usable.append(name)
        else:
            print(f"Left out {name}. {check.stderr.strip()}", file=sys.stderr)
    return usable


def print_ranking(rows: list[Row]) -> None:
    print("| Policy |" + "".join(f" {measure.title} | Rank |" for measure in MEASURES))
    print("|---|" + "--:|--:|" * len(MEASURES))
    for row in sorted(rows, key=MEASURES[0].value):
        cells = "".join(f" {each.text(row)} | {each.rank(row, rows)} |" for each in MEASURES)
        print(f"| `{row['routers.cache']}` |{cells}")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scenario", nargs="?", default=str(HERE / "scenario.yaml"))
    parser.add_argument("--out", default="results/ranking", help="the folder of the sweep")
    parser.add_argument("--seeds", default="5")
    parser.add_argument("--set", action="append", default=[], metavar="KEY=VALUE")
    parser.add_argument("--plugin", action="append", default=[], metavar="FILE")
    options = parser.parse_args()
    if not Path(TIERNET).is_file():
        parser.error(f"there is no {TIERNET}; run scripts/build, or set TIERNET")

    flags = [f"--set={setting}" for setting in options.set]
    if options.plugin:
        flags.append("--set=plugins=" + json.dumps(options.plugin, ensure_ascii=False))
    policies = usable_policies(options.scenario, options.plugin, flags)
    if not policies:
        return 2
    flags += ["--backend=sim", "--seeds", options.seeds, "--out", options.out]
    command = [TIERNET, "sweep", options.scenario, "--vary=routers.cache=" + ",".join(policies)]
    if status := subprocess.run(command + flags, stdout=subprocess.DEVNULL, check=False).returncode:
        return status
    with Path(options.out, "sweep.csv").open(newline="", encoding="utf-8") as table:
        print_ranking(list(csv.DictReader(table)))
    print(f"\nReport: {options.out}/report.html")
    return 0


if __name__ == "__main__":
    sys.exit(main())
