"""A small scenario, and the reading of results, for the tests of the command line."""

import csv
import json

from harness import tiernet

SMALL = """\
version: 1
topology:
  links: [[a, b], [b, c]]
  link: {rate: 200 objects/s, delay: 2ms}
catalog: {objects: 60, size: 4KiB}
workload:
  - {popularity: {zipf: 0.9}, rate: 20/s, duration: 10s}
routers:
  cache: lru
  tiers:
    - {name: dram, medium: memory, capacity: 3 objects, admit_cost: 4, evict_cost: 2}
    - {name: ssd, medium: file, capacity: 10 objects, admit_cost: 2, evict_cost: 1}
"""
# Minutes of work, which yet loads at once.
ENDLESS, MANY_CHUNKS = "10000s", "--set=catalog.size=2MiB"


def write_small(folder, extra=""):
    path = folder / "small.yaml"
    path.write_text(SMALL + extra)
    return path


def read_table(path):
    with path.open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def read_status(folder):
    return json.loads((folder / "run.json").read_text())["status"]


def snapshot(folder):
    return {p.relative_to(folder): p.read_bytes() for p in folder.rglob("*") if p.is_file()}


def sweep(scenario, out, *flags, status=0):
    return tiernet("sweep", scenario, "--backend", "sim", "--out", out, *flags, status=status)
