"""The fixtures of past releases, and the comparison of today's figures with theirs."""

import hashlib
import json
import math

import pytest
import yaml
from harness import ROOT
from samples import read_table

RELEASES = sorted(path.parent for path in ROOT.glob("tests/released/*/corrections.yaml"))
EVERY_RELEASE = pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)

# These must stay, but their values are prose, or say which tiernet ran.
FREE = {
    "run.json:description",
    "run.json:fingerprint",
    "run.json:notes",
    "run.json:tiernet",
    "summary.json:bound.assumes",
    "summary.json:warnings",
}


def flatten(part, path):
    if isinstance(part, list) and path not in FREE:
        part = dict(enumerate(part))
    if not isinstance(part, dict):
        return {path: part}
    joint = "" if path.endswith(":") else "."
    return {
        field: value
        for key, inner in part.items()
        for field, value in flatten(inner, f"{path}{joint}{key}").items()
    }


def number_or_text(cell):
    try:
        return float(cell)
    except ValueError:
        return cell


def read_figures(folder):
    """By field, such as `summary.json:delay_s.mean`. One such as `links.csv:bytes` is a column."""
    figures = {}
    for file in sorted(folder.glob("*.json")):
        figures |= flatten(json.loads(file.read_text()), f"{file.name}:")
    for file in sorted(folder.glob("*.csv")):
        for row in read_table(file):
            for column, cell in row.items():
                figures.setdefault(f"{file.name}:{column}", []).append(number_or_text(cell))
    return figures


def read_corrections(release):
    return yaml.safe_load((release / "corrections.yaml").read_text()) or []


def digest(column):
    """Stands for a corrected column, which may have hundreds of rows."""
    cells = [f"{cell:.9g}" if isinstance(cell, float) else cell for cell in column]
    return "digest " + hashlib.sha256(json.dumps(cells).encode()).hexdigest()[:12]


def same(old, new):
    if isinstance(new, list):
        if not isinstance(old, list):
            return old == digest(new)
        return len(old) == len(new) and all(map(same, old, new))
    if isinstance(old, int | float) and isinstance(new, float):
        return math.isclose(old, new, rel_tol=1e-9)  # Sums may be taken in another order.
    return old == new


def unchanged(_field, old, new):
    return same(old, new)


def as_yaml(value):
    return yaml.safe_dump([value], default_flow_style=True, width=1000).strip()[1:-1]


def correction_line(field, old, new):
    if not isinstance(new, list):
        return f"    {field}: {as_yaml(new)}  # was {as_yaml(old)}"
    if not isinstance(old, list):
        change = f"was {old}"
    elif len(old) != len(new):
        change = f"{len(old)} rows became {len(new)}"
    else:
        rows = [row for row in range(len(old)) if not same(old[row], new[row])]
        change = f"{len(rows)} of {len(old)} rows, first {old[rows[0]]!r} to {new[rows[0]]!r}"
    return f"    {field}: {digest(new)}  # {change}"


def differences(scenario, expected, found, holds=unchanged):
    """Empty if there are none. Otherwise it ends with an entry for corrections.yaml."""
    lines = [f"# {field} is gone, and must come back" for field in expected if field not in found]
    changed = [
        correction_line(field, old, found[field])
        for field, old in expected.items()
        if field in found and field not in FREE and not holds(field, old, found[field])
    ]
    if changed:
        lines += [f"- scenario: {scenario}", "  heading: ITS HEADING IN docs/upgrading.md"]
        lines += ["  fields:", *changed]
    return "\n".join(lines)


def released_folder(release, scenario):
    return release / ("stored/results" if scenario == "results" else f"figures/{scenario}")


def check_figures(release, scenario, folder, holds=unchanged):
    expected = read_figures(released_folder(release, scenario))
    assert expected
    for entry in read_corrections(release):
        if entry["scenario"] == scenario:
            expected |= entry["fields"]
    if text := differences(scenario, expected, read_figures(folder), holds):
        file = (release / "corrections.yaml").relative_to(ROOT)
        pytest.fail(f"If the release was wrong, add this to {file}:\n\n{text}\n", pytrace=False)
