"""Reads each report with the library or schema that real consumers use. Run by formats.rs."""

import csv
import io
import json
import re
import sys
from pathlib import Path
from urllib.parse import unquote
from xml.etree import ElementTree

import docutils.core
import jsonschema
import tomllib
from junitparser import JUnitXml
from markdown_it import MarkdownIt
from sarif_pydantic import Sarif

OUT, PACKAGES = map(Path, sys.argv[1:])
REPOSITORY = Path(__file__).parent.parent
FILE = "=a, <b>.py"
PAYLOAD = "</script><img src=x onerror=alert(1)>"


def read(name):
    return (OUT / "whole" / name).read_text()


def validate(document, schema):
    jsonschema.validate(document, json.loads(schema.read_text()))


report = json.loads(read("json"))
validate(report, REPOSITORY / "docs/schemas/report.json")
config = tomllib.loads((REPOSITORY / "examples/monorepo/mutengine.toml").read_text())
validate(config, REPOSITORY / "docs/schemas/config.json")
mutants = report["mutants"]
missed = {m["id"] for m in mutants if m["status"] in ("survived", "uncovered")}
boundary = next(m for m in mutants if m["replacement"] == ">")
assert {m["status"] for m in mutants} == {"killed", "survived", "uncovered"}
assert report["matrix"]["kill_nothing"] == ["test_it.py::test_idle"]

stryker = json.loads(read("stryker"))
schemas = PACKAGES / "mutation-testing-report-schema"
validate(stryker, next(schemas.rglob("mutation-testing-report-schema.json")))
theirs = next(m for m in stryker["files"][FILE]["mutants"] if m["id"] == boundary["id"])
assert theirs["location"]["start"]["column"] == boundary["column"] + 1, "an emoji is two units"

results = Sarif.model_validate_json(read("sarif")).runs[0].results
assert {r.partial_fingerprints["mutengineId/v1"] for r in results} == missed
assert {unquote(r.locations[0].physical_location.artifact_location.uri) for r in results} == {FILE}

findings = json.loads(read("gitlab"))
assert {finding["fingerprint"] for finding in findings} == missed
for finding in findings:
    assert finding["severity"] in ("major", "minor")
    assert finding["description"] and finding["check_name"]
    assert finding["location"]["path"] == FILE and finding["location"]["lines"]["begin"] >= 1

commands = [re.fullmatch(r"::warning ([^:]*)::(.*)", line) for line in read("github").splitlines()]
assert len(commands) == len(missed)
for command in commands:
    assert unquote(dict(part.split("=", 1) for part in command[1].split(","))["file"]) == FILE

cases = [case for suite in JUnitXml.fromstring(read("junit").encode()) for case in suite]
assert len(cases) == len(mutants)
assert sum(not case.is_passed for case in cases) == len(missed)
assert any(PAYLOAD in (result.text or "") for case in cases for result in case.result)

rows = list(csv.DictReader(io.StringIO(read("csv"))))
assert [row["id"] for row in rows] == [m["id"] for m in mutants]
assert not any(cell.startswith(tuple("=+-@")) for row in rows for cell in row.values())
assert {row["test_it.py::test_twin"] for row in rows} == {"1", "0", ""}
assert {row["test_it.py::test_idle"] for row in rows} == {""}

strict = {"halt_level": 2}
for page in (
    MarkdownIt("commonmark").enable("table").render(read("markdown")),
    docutils.core.publish_parts(read("rst"), writer="html", settings_overrides=strict)["body"],
):
    assert "<img" not in page and "<b>" not in page and "<table" in page
    assert "&lt;/script&gt;&lt;img" in page and "=a, &lt;b&gt;.py" in page

gremlins, summary = json.loads(read("gremlins")), report["summary"]
assert (gremlins["mutants_killed"], gremlins["mutants_lived"]) == (
    summary["killed"],
    summary["survived"],
)
assert gremlins["test_efficacy"] == summary["efficacy"]
assert gremlins["mutations_coverage"] == summary["coverage"]
kinds = {(m["type"], m["status"]) for m in gremlins["files"][0]["mutations"]}
assert {("CONDITIONALS_BOUNDARY", "LIVED"), ("ARITHMETIC_BASE", "NOT COVERED")} <= kinds

assert f"{int(summary['score'])}." in ElementTree.fromstring(read("badge")).get("aria-label")
assert "\x1b" not in read("text") and "No test noticed that" in read("text")

says_incomplete = re.compile(r'[iI]ncomplete\\?[:)]|"complete": ?false|,false\n')
for path in (OUT / "partial").iterdir():
    assert says_incomplete.search(path.read_text()), path.name
    assert path.name == "html" or not says_incomplete.search(read(path.name)), path.name
