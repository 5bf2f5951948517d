"""Debian 12 images made with mmdebstrap, so that the tests pull none."""

import shutil
from pathlib import Path

from engines import shell_out
from harness import require


def make_base(engine, folder, name, *options):
    """From the machine's own Debian sources, so that it gets the compiler that the machine has."""
    require(shutil.which("mmdebstrap"), "needs mmdebstrap: apt-get install mmdebstrap")
    sources = [Path("/etc/apt/sources.list"), Path("/etc/apt/sources.list.d/debian.sources")]
    root = folder / name
    shell_out(
        "mmdebstrap",
        "--variant=apt",
        "--dpkgopt=force-unsafe-io",
        *options,
        "bookworm",
        root.with_suffix(".tar"),
        *filter(Path.exists, sources),
    )
    engine.docker("import", root.with_suffix(".tar"), name)
    root.with_suffix(".tar").unlink()
