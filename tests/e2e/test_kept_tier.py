"""A file tier that outlives its run."""

import pytest
from harness import run, tiernet
from samples import write_small


def kept(folder):
    tier = f"{{medium: file, capacity: 60 objects, keep: true, path: {folder}}}"
    return {"routers.tiers": f"[{tier}]", "workload.0.duration": "3s"}


@pytest.mark.parametrize("backend", ["local", "docker"])
def test_the_second_run_starts_warm(site):
    flags = [f"--set={key}={value}" for key, value in kept(site.folder / "cache").items()]
    cold, warm = (site.run(out, "--speed=5", *flags) for out in ("cold", "warm"))
    assert cold["tiers"]["ssd"]["admissions"] > 0
    assert warm["tiers"]["ssd"]["admissions"] == 0
    assert warm["served_by"]["cache"] > cold["served_by"]["cache"]
    assert warm["requests"]["corrupt"] == warm["requests"]["failed"] == 0


def test_a_foreign_file_is_refused_and_left_alone(tmp_path):
    scenario, settings = write_small(tmp_path), kept(tmp_path / "cache")
    run(scenario, tmp_path / "first", "--speed=5", backend="local", settings=settings)
    file = min((tmp_path / "cache").iterdir())
    file.write_text("a user's notes")
    flags = [f"--set={key}={value}" for key, value in settings.items()]
    refused = tiernet("run", scenario, "--out", tmp_path / "second", *flags, status=2)
    assert f"{file}: this is not the file of a tiernet tier" in refused.stderr
    assert file.read_text() == "a user's notes"
