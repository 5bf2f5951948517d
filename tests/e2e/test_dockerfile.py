"""docker/Dockerfile, on bases made with mmdebstrap, since no image can be pulled."""

import re
import shutil
from pathlib import Path

import pytest
from engines import shell_out
from harness import BUILD, ROOT, require


def make_base(engine, folder, name, *options):
    """From the machine's own Debian sources, so that it gets the compiler that the machine has."""
    sources = [Path("/etc/apt/sources.list"), Path("/etc/apt/sources.list.d/debian.sources")]
    root = folder / name
    shell_out(
        "mmdebstrap",
        "--variant=apt",
        "--dpkgopt=force-unsafe-io",
        "--dpkgopt=path-exclude=/usr/share/doc/*",
        "--dpkgopt=path-exclude=/usr/share/man/*",
        *options,
        "bookworm",
        root.with_suffix(".tar"),
        *filter(Path.exists, sources),
    )
    engine.docker("import", root.with_suffix(".tar"), name)
    root.with_suffix(".tar").unlink()


@pytest.fixture(scope="module")
def image(engines, tmp_path_factory):
    require(shutil.which("mmdebstrap"), "needs mmdebstrap: apt-get install mmdebstrap")
    engine, folder = engines[0], tmp_path_factory.mktemp("bases")
    make_base(engine, folder, "plain")

    # The engine has no network, so the packages come with the base. With our ccache and our flags,
    # the build need not compile everything a second time.
    packages = ",".join((ROOT / "scripts/packages/build.txt").read_text().split())
    cache = shell_out("ccache", "--get-config", "cache_dir")
    make_base(
        engine,
        folder,
        "builder",
        f"--include={packages}",
        '--customize-hook=mkdir -p "$1/root/.cache/ccache"',
        f"--customize-hook=sync-in {cache} /root/.cache/ccache",
    )
    werror = re.search(r"TIERNET_WERROR:BOOL=(\w+)", (BUILD / "CMakeCache.txt").read_text())[1]
    engine.docker(
        "build",
        "--network=none",
        "--file",
        ROOT / "docker/Dockerfile",
        "--tag=built",
        "--build-arg=BASE=plain",
        "--build-arg=BUILD_BASE=builder",
        f"--build-arg=CMAKE_FLAGS=-DTIERNET_WERROR={werror}",
        ROOT,
    )
    return "built"


@pytest.mark.parametrize("backend", ["docker"])
def test_the_dockerfile_builds_an_image_that_runs_a_scenario(image, site):
    summary = site.run("out", "--image", image, "--set=workload.0.duration=2s")
    assert summary["environment"]["image"] == image
    assert summary["requests"]["completed"] == summary["requests"]["issued"] > 0
    assert summary["tiers"]["ssd"]["device_bytes_written"] > 0
    site.assert_clean()
