"""Opens a report in headless Chromium."""

import csv
import io
import json
import re
import shutil
import subprocess
from pathlib import Path
from urllib.parse import unquote
from xml.etree import ElementTree

CATCH_ERRORS = "<script>errors = []; onerror = (message) => errors.push(message);</script>"
PROBE = Path(__file__).with_name("report_probe.js").read_text()


def open_report(folder):
    """What the probe saw, once every saved chart has proved to be a sound SVG."""
    browser = shutil.which("chromium")
    assert browser, "needs chromium: scripts/install-packages test"
    page = (folder / "report.html").read_text()
    assert not re.search(r"<(script|link|img)[^>]* (src|href)=", page), "it must work offline"
    copy = folder.parent / "probed.html"
    copy.write_text(
        page.replace("<body>", "<body>" + CATCH_ERRORS).replace(
            "</body>", f"<script>{PROBE}</script></body>"
        )
    )
    flags = ["--headless", "--no-sandbox", "--disable-gpu", "--disable-background-networking"]
    flags += ["--host-resolver-rules=MAP * ~NOTFOUND", f"--user-data-dir={folder.parent}/profile"]
    dom = subprocess.run(
        [browser, *flags, "--dump-dom", copy.as_uri()], capture_output=True, text=True, timeout=180
    ).stdout
    seen = json.loads(unquote(dom.split("SEEN:")[1].split(":SEEN")[0]))
    assert seen["errors"] == []
    for title, figure in seen["figures"].items():
        assert ElementTree.fromstring(figure["svg"]).tag == "{http://www.w3.org/2000/svg}svg"
        assert not re.search("NaN|undefined|Infinity", figure["svg"] + figure["csv"]), title
    return seen


def numbers(seen, title):
    return list(csv.DictReader(io.StringIO(seen["figures"][title]["csv"])))
