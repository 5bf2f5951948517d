"""docker/Dockerfile, on bases of our own making."""

import re

import pytest
from engines import shell_out
from harness import BUILD, ROOT
from images import make_base


@pytest.fixture(scope="module")
def image(engines, tmp_path_factory):
    engine, folder = engines[0], tmp_path_factory.mktemp("bases")
    make_base(engine, folder, "plain")

    # The engine has no network, so the packages come with the base. With our ccache and our flags,
    # the build need not compile everything a second time. ccache also compares the system's
    # headers, in which the machine may be an update behind its mirror.
    same_headers = (
        'cd "$1" && find usr/include -type f | tar -cC / --ignore-failed-read -T - | tar -x'
    )
    packages = ",".join((ROOT / "scripts/packages/build.txt").read_text().split())
    cache = shell_out("ccache", "--get-config", "cache_dir")
    make_base(
        engine,
        folder,
        "builder",
        f"--include={packages}",
        f"--customize-hook={same_headers}",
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
