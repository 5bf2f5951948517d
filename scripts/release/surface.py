"""The names that a program written against tiernet may rely on, by kind."""

import json
import re
import tempfile
import urllib.request
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from product import Product, output_of


def flags(product: Product, _inputs: Path) -> Iterator[str]:
    usages = {
        "tiernet": product.tiernet("--help"),
        "tiernet-node": output_of(product.node, "--help"),
    }
    for command in re.findall(r"^  (\w+)  ", usages["tiernet"], re.MULTILINE):
        usages[f"tiernet {command}"] = product.tiernet(command, "--help")
    for command, usage in usages.items():
        yield command
        for spellings in re.findall(r"^  (-[\w-]+(?:, ?-[\w-]+)*)", usage, re.MULTILINE):
            yield from (f"{command} {flag.strip()}" for flag in spellings.split(","))


def keys(product: Product, _inputs: Path) -> Iterator[str]:
    """Keys as `a.b`, their named values as `a.b=c`, and a policy's parameters as `a.b(c).d`."""
    schema = json.loads(product.tiernet("schema"))

    def walk(part: Any, path: str) -> Iterator[str]:
        if not isinstance(part, dict):
            return
        if "$ref" in part:
            yield from walk(schema["definitions"][part["$ref"].rsplit("/", 1)[1]], path)
        yield from (f"{path}={value}" for value in part.get("enum", []) if isinstance(value, str))
        for key, inner in part.get("properties", {}).items():
            yield f"{path}.{key}"
            yield from walk(inner, f"{path}.{key}")
        for inner in [*part.get("anyOf", []), *part.get("allOf", []), part.get("items")]:
            yield from walk(inner, path)
        yield from walk(part.get("additionalProperties"), f"{path}.*")
        if "then" in part:
            name = part["if"].get("properties", {}).get("name", {}).get("const")
            yield from walk(part["then"], f"{path}({name})" if name else path)

    return (name.removeprefix(".") for name in walk(schema, ""))


def fields(product: Product, inputs: Path) -> Iterator[str]:
    """Of what --json prints. The fields of results are kept with their figures."""

    def walk(part: Any, path: str) -> Iterator[str]:
        if isinstance(part, list):
            for item in part:
                yield from walk(item, path)
        elif isinstance(part, dict):
            for key, inner in part.items():
                yield f"{path}.{key}"
                yield from walk(inner, f"{path}.{key}")

    def of(command: str, *arguments: object) -> Iterator[str]:
        return walk(json.loads(product.tiernet(command, *arguments, "--json")), command)

    for scenario in inputs.glob("scenarios/*.yaml"):
        yield from of("check", scenario)
    with tempfile.TemporaryDirectory() as scratch:
        yield from of("plan", inputs / "study.yaml", f"--out={scratch}/plan.yaml")
        with product.network(inputs / "metrics.yaml", Path(scratch, "net")) as net:
            yield from of("status", net)


def publishing_policies(product: Product, scenario: Path, scratch: Path) -> Iterator[str]:
    for cache in product.tiernet("list", "--names=cache").split():
        out, choice = scratch / cache, f"--set=routers.cache={cache}"
        try:
            product.tiernet("run", scenario, choice, "--backend=sim", "--out", out)
        except RuntimeError:
            continue  # It needs more than this scenario has, such as a plan.
        if json.loads((out / "summary.json").read_text())["policy_metrics"]:
            yield cache


def metrics(product: Product, inputs: Path) -> Iterator[str]:
    """Each metric with its type, and each series with each of its labels."""
    scenario = inputs / "metrics.yaml"
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with tempfile.TemporaryDirectory() as scratch:
        for cache in publishing_policies(product, scenario, Path(scratch)):
            choice = f"--set=routers.cache={cache}"
            with product.network(scenario, Path(scratch, f"net-{cache}"), choice) as net:
                router = json.loads(product.tiernet("status", net, "--json"))["routers"][0]
                with opener.open(f"http://{router['metrics']}/metrics", timeout=60) as reply:
                    page = reply.read().decode()
            yield from re.findall(r"^# TYPE (tiernet_.*)", page, re.MULTILINE)
            for series, labels in re.findall(r"^(tiernet_\w+)\{(.*)\}", page, re.MULTILINE):
                for label, value in re.findall(r'(\w+)="(.*?)"', labels):
                    is_fixed = label in ("medium", "purpose", "reason")
                    yield f"{series}{{{label}={value}}}" if is_fixed else f"{series}{{{label}}}"


def grpc(product: Product, _inputs: Path) -> Iterator[str]:
    """Each call, field and enumerator as it is declared, with its type and number."""
    for file in product.source.glob("proto/*.proto"):
        text = re.sub(r"//.*", "", file.read_text())
        scopes = re.findall(r"^package (.*);", text, re.MULTILINE)
        for words, end in re.findall(r"([^{};]*)([{};])", text):
            if end == "{":
                scopes.append(words.split()[1])
            elif end == "}":
                scopes.pop()
            elif len(scopes) > 1:
                yield f"{'.'.join(scopes)}: {' '.join(words.split())}"


def headers(product: Product, _inputs: Path) -> Iterator[str]:
    top = product.prefix / "include"
    return (str(path.relative_to(top)) for path in top.rglob("*.hpp"))


KINDS: dict[str, Callable[[Product, Path], Iterator[str]]] = {
    kind.__name__: kind for kind in (flags, keys, fields, metrics, grpc, headers)
}
