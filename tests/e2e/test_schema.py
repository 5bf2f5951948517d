"""`tiernet schema`, against what the loader accepts and refuses."""

import json
import subprocess

import pytest
import yaml
from harness import REFERENCE, ROOT, TIERNET, tiernet
from jsonschema import Draft7Validator
from pages import Page
from samples import SMALL, write_small
from test_manual import DOCS, EXAMPLES


@pytest.fixture(scope="module")
def validator():
    schema = json.loads(tiernet("schema").stdout)
    Draft7Validator.check_schema(schema)
    return Draft7Validator(schema)


def test_the_examples_are_valid(validator):
    for scenario in [*EXAMPLES, ROOT / "tests/conformance/scenario.yaml"]:
        validator.validate(yaml.safe_load(scenario.read_text()))


def test_the_reference_scenarios_are_valid(validator):
    scenarios = list(REFERENCE.rglob("*.yaml"))
    assert scenarios
    for scenario in scenarios:
        validator.validate(yaml.safe_load(scenario.read_text()))


def test_the_manuals_snippets_are_valid(validator):
    pages = [name for name in DOCS if name != "docs/standalone.md"]  # That is another format.
    snippets = [yaml.safe_load(block) for name in pages for block in Page(name).blocks("yaml")]
    assert len(snippets) > 10
    for snippet in snippets:
        validator.validate(snippet)


def test_what_tiernet_writes_is_valid(validator, tmp_path):
    tiernet("init", "starter.yaml", cwd=tmp_path)
    tiernet("plan", ROOT / "examples/gain/six.yaml", "--out=plan.yaml", cwd=tmp_path)
    tiernet("run", write_small(tmp_path), "--backend=sim", "--out=run", cwd=tmp_path)
    for name in ("starter.yaml", "plan.yaml", "run/scenario.yaml"):
        validator.validate(yaml.safe_load((tmp_path / name).read_text()))


# What to replace in the small scenario, with spellings that are right, and that are wrong.
EDITS = [
    (
        "version: 1",
        ["version: '1'", "version: 2", "seed: 1_000"],
        ["version: 3", "verison: 1", "seed: -1"],
    ),
    ("routers:", [], ["router:"]),
    ("links: [[a, b], [b, c]]", ["builtin: GEANT", "generate: tree"], ["builtin: abiline"]),
    ("links: [[a, b], [b, c]]", [], ["generate: {name: tree, hight: 2}", "generate: three"]),
    ("2ms", ["0", "1.5 S", "250µs", "{uniform: [1ms, 2ms]}"], ["2", "2MB", "-2ms", "2m", "[2ms]"]),
    ("200 objects/s", ["1Gbit/s", "10Mbps", "5 MiB / min"], ["200", "200/s", "1GB"]),
    ("4KiB", ["4kb", "512 bytes", "{lognormal: 4KiB}"], ["4096", "4K", "{lognormal: 4}"]),
    ("objects: 60", ["objects: 1e3"], ["objects: many", "objects: 1.5"]),
    ("20/s", ["600 requests/min", "{total: 20/s}"], ["20", "20MB/s", "{totl: 20/s}"]),
    ("{zipf: 0.9}", ["Uniform", "{zipf: 1, one_timers: 5%}"], ["zipf", "{zipf: 1, one_timers: 2}"]),
    ("3 objects", ["1 object", "5%", "1MiB"], ["3", "3 objets"]),
    ("medium: file", ["medium: FILE", "medium: file, keep: no"], ["medium: ssd", "keep: maybe"]),
    ("lru", ["{name: vip, omega: 0.25}", "{recency: insertion}"], ["lur", "[lru]", "{name: lur}"]),
    ("lru", [], ["{name: lru, omega: 1}", "{name: vip, omega: -1}", "{name: lru, recency: no}"]),
    ("cache: lru", ["overrides: {a: {cache: fifo}}"], ["overrides: {a: {cach: fifo}}"]),
    ("cache: lru", ["placement: lcd", "cache:"], ["placement: lru", "forwarding: lcd"]),
]
CASES = [
    (old, new, spellings is right)
    for old, right, wrong in EDITS
    for spellings in (right, wrong)
    for new in spellings
]


@pytest.mark.parametrize(("old", "new", "is_right"), CASES)
def test_the_schema_and_the_loader_agree(validator, tmp_path, old, new, is_right):
    assert SMALL.count(old) == 1
    scenario = tmp_path / "edited.yaml"
    scenario.write_text(SMALL.replace(old, new))
    checked = subprocess.run([TIERNET, "check", scenario], capture_output=True, text=True)
    assert checked.returncode == (0 if is_right else 2), checked.stderr
    assert validator.is_valid(yaml.safe_load(scenario.read_text())) == is_right
