"""Records a release's fixtures. tests/released/README.md describes them."""

import argparse
import gzip
import shutil
import sys
import tempfile
from pathlib import Path

from gateway import KEPT_NAMES, gateway
from product import Product, published_copy
from surface import KINDS

RELEASED = Path(__file__).resolve().parents[2] / "tests/released"
NO_CORRECTIONS = "# Figures of this release that were wrong. ../README.md says how to add one.\n"


def record_figures(product: Product, release: Path, name: str, *arguments: object) -> None:
    out = release / "figures" / name
    product.tiernet("run", *arguments, "--backend=sim", "--out", out)
    (out / "scenario.yaml").unlink()  # It has this machine's paths.


def record_scenarios(product: Product, release: Path, _scratch: Path) -> None:
    for scenario in release.glob("inputs/scenarios/*.yaml"):
        record_figures(product, release, scenario.stem, scenario)


def record_results(product: Product, release: Path, scratch: Path) -> None:
    study = release / "inputs/study.yaml"
    product.tiernet("run", study, "--backend=sim", "--out", release / "stored/results")

    shards = [release / f"stored/shard-{number}" for number in (1, 2)]
    sweep = ["sweep", study, "--backend=sim", "--vary=routers.cache=none,lru", "--seeds=2"]
    for number, shard in enumerate(shards, 1):
        product.tiernet(*sweep, f"--shard={number}/2", "--out", shard)
    product.tiernet("report", *shards, "--out", scratch / "merged")
    (release / "figures/sweep").mkdir()
    for table in scratch.glob("merged/*.csv"):
        shutil.copy(table, release / "figures/sweep")


def record_plan(product: Product, release: Path, _scratch: Path) -> None:
    plan = release / "stored/plan.yaml"
    product.tiernet("plan", release / "inputs/study.yaml", "--out", plan)
    record_figures(product, release, "plan", plan)


def record_plugin(product: Product, release: Path, scratch: Path) -> None:
    source = release / "stored/plugin"
    shutil.copytree(product.prefix / "share/tiernet/examples/plugin", source)
    plugin = product.build_plugin(source, scratch)
    choice = f"--set=plugins={plugin}", f"--set=routers.cache={plugin.stem}"
    record_figures(product, release, "plugin", release / "inputs/study.yaml", *choice)


def pack_tiers(folder: Path, target: Path) -> None:
    target.mkdir()
    for file in folder.glob("tiers/*"):
        (target / f"{file.name}.gz").write_bytes(gzip.compress(file.read_bytes(), mtime=0))


def record_scenario_tier(product: Product, release: Path, scratch: Path) -> None:
    product.tiernet("run", shutil.copy(release / "inputs/kept.yaml", scratch), cwd=scratch)
    pack_tiers(scratch, release / "stored/scenario-tiers")


def record_standalone_tier(product: Product, release: Path, scratch: Path) -> None:
    with gateway(product.node, release / "inputs", scratch) as router:
        for name in KEPT_NAMES:
            router.ask(name)
            router.answer_as_campus(name)
            assert router.receives(name)
    pack_tiers(scratch, release / "stored/standalone-tiers")


def record_archive(product: Product, release: Path, scratch: Path) -> None:
    scenario = Path(shutil.copy(release / "inputs/kept.yaml", scratch))
    with product.network(scenario, scratch / "net") as net:
        product.tiernet("put", net, "--at=edge", release / "inputs/folder", "/folder")
        archive = published_copy(scratch / "tiers").read_bytes()
    (release / "stored/folder.archive").write_bytes(archive)


def record_names(product: Product, release: Path, _scratch: Path) -> None:
    (release / "names").mkdir()
    for kind, find in KINDS.items():
        names = sorted(set(find(product, release / "inputs")))
        (release / f"names/{kind}.txt").write_text("".join(f"{name}\n" for name in names))


STEPS = [
    record_scenarios,
    record_results,
    record_plan,
    record_plugin,
    record_scenario_tier,
    record_standalone_tier,
    record_archive,
    record_names,
]


def latest_inputs() -> Path:
    folders = RELEASED.glob("*/inputs")
    return max(folders, key=lambda path: [int(part) for part in path.parent.name.split(".")])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("prefix", type=Path, help="where the release is installed")
    parser.add_argument("source", type=Path, help="the release's checkout")
    arguments = parser.parse_args()
    product = Product(arguments.prefix.resolve(), arguments.source.resolve())

    release = RELEASED / product.tiernet("--version").split()[-1]
    if release.exists() and any(path.name != "inputs" for path in release.iterdir()):
        sys.exit(f"{release} is recorded already. Is the version in CMakeLists.txt the new one?")
    # A draft, so that a step that fails leaves no half of a release to be tested.
    with tempfile.TemporaryDirectory() as work:
        draft = Path(work).resolve() / "draft"
        shutil.copytree(
            release / "inputs" if release.exists() else latest_inputs(), draft / "inputs"
        )
        for step in STEPS:
            scratch = draft.with_name(step.__name__)
            scratch.mkdir()
            step(product, draft, scratch)
        (draft / "corrections.yaml").write_text(NO_CORRECTIONS)
        # Each report holds a copy of D3, and `tiernet report` makes it again.
        shutil.copytree(draft, release, ignore=lambda *_: ["report.html"], dirs_exist_ok=True)
    print(f"Recorded {release}")


if __name__ == "__main__":
    main()
