"""An installed tiernet, as the recorder of a release and the tests of old releases drive it."""

import contextlib
import os
import subprocess
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path


def output_of(*command: object, cwd: Path | None = None) -> str:
    words = [str(word) for word in command]
    done = subprocess.run(words, cwd=cwd, capture_output=True, text=True, timeout=600)
    if done.returncode != 0:
        raise RuntimeError(f"{' '.join(words)} failed:\n{done.stdout}{done.stderr}")
    return done.stdout


@dataclass(frozen=True)
class Product:
    prefix: Path
    source: Path  # Its checkout, since the .proto files are not installed.

    @property
    def node(self) -> Path:
        return self.prefix / "bin/tiernet-node"

    def tiernet(self, *arguments: object, cwd: Path | None = None) -> str:
        return output_of(self.prefix / "bin/tiernet", *arguments, cwd=cwd)

    @contextlib.contextmanager
    def network(self, scenario: Path, out: Path, *flags: str) -> Iterator[Path]:
        self.tiernet("up", scenario, "--out", out, *flags)
        try:
            yield out
        finally:
            self.tiernet("down", out)

    def build_plugin(self, source: Path, build: Path) -> Path:
        output_of("cmake", "-S", source, "-B", build, f"-DCMAKE_PREFIX_PATH={self.prefix}")
        output_of("cmake", "--build", build)
        (plugin,) = build.glob("*.so")
        return plugin


def published_copy(folder: Path) -> Path:
    """The file in which our router, whose tier is in `folder`, keeps what `put` gave it.

    The file has no name, so it is reached through the router's descriptor.
    """
    for descriptors in Path("/proc").glob("[0-9]*/fd"):
        with contextlib.suppress(OSError):
            for descriptor in descriptors.iterdir():
                if os.readlink(descriptor).startswith(f"{folder}/tiernet-published-"):
                    return descriptor
    raise FileNotFoundError(f"no router has a published file in {folder}")
