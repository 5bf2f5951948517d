"""The benchmarks run. What they measure is not judged here."""

import json
import subprocess
import sys

from harness import ROOT


def test_rows_are_printed_and_written_with_their_baselines(tmp_path):
    rows = ["forward-1k", "forward-singly", "dram-hits", "vip-slot"]
    report = tmp_path / "bench.json"
    flags = ["--repeats=2", "--scale=0.005", "--json", report]
    table = subprocess.check_output([sys.executable, ROOT / "bench/bench.py", *rows, *flags])

    results = json.loads(report.read_text())["rows"]
    assert [result["name"] for result in results] == rows
    for result in results:
        assert result["name"].encode() in table
        assert result["baseline"]["median"] > 0
        assert 0 < result["ratio"]["low"] <= result["ratio"]["median"] <= result["ratio"]["high"]
