"""The whole command on a cache's trace."""

import json
import tempfile
from pathlib import Path
from subprocess import check_call

from core_rows import PROGRAM, TRACE_OBJECTS, replay_in_libcachesim
from row import Row
from sim_rows import cost_of_scenario

MEAN_SIZE = 90_000
CACHED_OBJECTS = 100_000


def one_cache(scale: float) -> tuple[float, float]:
    requests = max(int(3_000_000 * scale), 1000)
    capacity = CACHED_OBJECTS * MEAN_SIZE
    with tempfile.TemporaryDirectory(prefix="tiernet-bench-") as folder:
        trace = Path(folder) / "zipf.oracleGeneral.bin"
        check_call([PROGRAM, "trace", trace, *map(str, (TRACE_OBJECTS, requests, MEAN_SIZE))])
        scenario = {
            "version": 2,
            "topology": {"links": [["cache", "origin"]], "roles": {"origin": "origin"}},
            "workload": [{"trace": str(trace), "at": "cache", "interval": "1ms"}],
            "routers": {"cache": "lru", "tiers": [{"capacity": f"{capacity}B"}]},
        }
        cost = cost_of_scenario(json.dumps(scenario), folder)
        summary = json.loads((Path(folder) / "results/summary.json").read_text())
        seconds, miss_ratio = replay_in_libcachesim(trace, "LRU", capacity, CACHED_OBJECTS)
    if summary["served_by"]["origin"] != round(miss_ratio * requests):
        raise RuntimeError(f"{summary['served_by']}, but {miss_ratio * requests:.0f} misses there")
    return cost.cpu_s, seconds


ROWS = [
    Row(
        "sim-trace",
        "the whole command: lru on a trace of objects of many sizes",
        "libCacheSim's native loop",
        "CPU s",
        one_cache,
        target=1.5,
    ),
]
