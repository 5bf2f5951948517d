"""Requests that failed have no delay, and must not make a run look good."""

from browser import open_report
from harness import read_summary, tiernet
from samples import read_table, sweep, write_small

LOSSY = ["--set=catalog.origins={at: c}", "--set=workload.0.at=a", "--set=workload.0.retries=0"]


def test_a_run_in_which_all_fail_has_no_delay(tmp_path):
    out = tmp_path / "out"
    flags = [*LOSSY, "--set=topology.link.loss=100%", "--backend=sim", "--out", out]
    printed = tiernet("run", write_small(tmp_path), *flags).stdout
    assert "none, since no request completed" in printed
    assert set(read_summary(out)["delay_s"].values()) == {None}
    assert read_table(out / "nodes.csv")[0]["delay_mean_s"] == ""
    assert "Mean delay–" in open_report(out)["text"]


def test_a_comparison_marks_the_rows_with_failures(tmp_path):
    out = tmp_path / "out"
    done = sweep(write_small(tmp_path), out, *LOSSY, "--vary=topology.link.loss=100%,0%,10%")
    rows = done.stdout.split("\n\n")[1].splitlines()[1:]
    assert [row.endswith("*") for row in rows] == [True, False, True]
    assert rows[0].split()[1] == "-"
    assert "* Not comparable" in done.stdout

    table = read_table(out / "sweep.csv")
    assert [row["delay_comparable"] for row in table] == ["0", "1", "0"]
    assert [row["delay_relative"] for row in table[:2]] == ["", "1"]
    assert table[0]["delay_s.mean"] == ""
    text = open_report(out)["text"]
    assert "loss 10% *" in text and "loss 0% *" not in text and "* Not comparable" in text
