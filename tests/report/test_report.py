"""The report's content, and how a real browser lays it out."""

import html
import json
import re
import shutil
import subprocess

import pytest
import yaml

from eigenvariety.formats.files import write_json
from eigenvariety.paper.claims.record import ClaimsRecord
from eigenvariety.report.page import render
from eigenvariety.report.typeset import math, prose
from support import RESULTS

STUDIES = yaml.safe_load((RESULTS.parent / "config.yaml").read_text("utf-8"))["studies"]
EXTENSIONS = [name for name in STUDIES if name != "linear"]
MARKUP = '<script>alert(1)</script><img src="x" onerror="alert(1)">'

# Runs in a page that frames the report, since the report itself allows no script.
PROBE = """
for (const frame of document.querySelectorAll("iframe")) {
  const page = frame.contentDocument, root = page.documentElement;
  const height = root.scrollHeight;
  const checksEnd = page.querySelector("#checks").getBoundingClientRect().bottom;
  page.querySelectorAll("details").forEach(details => { details.open = true; });
  const fraction = page.querySelector("mfrac").children;
  document.querySelector("pre").append(JSON.stringify({
    height,
    checksEnd,
    overflow: root.scrollWidth - root.clientWidth,
    verdictTop: page.querySelector("#verdict").getBoundingClientRect().top,
    images: [...page.images].map(image => image.naturalWidth > 0),
    stacked: fraction[0].getBoundingClientRect().bottom <= fraction[1].getBoundingClientRect().top,
    requests: frame.contentWindow.performance.getEntriesByType("resource").length,
  }) + ";");
}
"""


@pytest.fixture(scope="module")
def page():
    return render(RESULTS, EXTENSIONS)


@pytest.fixture
def results(tmp_path):
    for name in ("linear", "audit", "examples", "formulas", "slow-manifold"):
        shutil.copytree(RESULTS / name, tmp_path / name)
    return tmp_path


def edit(path, change):
    document = json.loads(path.read_bytes())
    change(document)
    write_json(path, document)


def section(page, name):
    return html.unescape(re.search(rf'(?s)<section id="{name}".*?</section>', page)[0])


def test_the_committed_report_is_current(page):
    committed = (RESULTS / "report.html").read_text("utf-8")
    assert len({committed, page}) == 1, "results/report.html is stale: run make"
    stored = {path.parent.name for path in RESULTS.glob("*/components.json")}
    assert {"linear", *EXTENSIONS} == stored


def words(markup):
    return " ".join(html.unescape(re.sub(r"<[^>]+>", "", markup)).split())


def test_it_leads_with_the_exact_statement_and_the_findings(page):
    order = "verdict checks findings examples theorems studies derivation provenance"
    assert re.findall(r'<section id="(\w+)"', page) == order.split()
    audit = ClaimsRecord.read(RESULTS / "audit" / "claims.json")
    verdict, findings = section(page, "verdict"), section(page, "findings")
    assert "right for almost every system" in verdict
    assert words(prose(audit.claim("guarantee-if").erratum.replacement)) in words(verdict)
    ranked = [name for cause in audit.causes for name in cause.claims]
    assert re.findall(r'id="claim-([^"]+)"', findings) == ranked
    for claim in map(audit.claim, ranked):
        assert claim.where in findings
        assert words(prose(claim.erratum.replacement)) in words(findings)
    derivation = section(page, "derivation")
    assert all(claim.statement in derivation for claim in audit.claims if not claim.erratum)
    assert all(f"<td>{count}</td>" in derivation for count in (228, 195, 404))


def test_the_examples_show_the_papers_own_eigenpairs(page):
    examples = words(section(page, "examples")).replace(" ", "")
    assert "λ=1,φ=x1+x+yλ=−1,φ=x1+x−y" in examples
    assert "λ=2,φ=−6+3x+2y3x+2y" in examples


def test_the_prose_names_no_file_or_internal_word(page):
    body = page.partition("<body>")[2]
    assert not re.findall(r"\S*(?:\.json|\.yaml|results/|sat_|not_checked)\S*", words(body))


def test_only_the_provenance_depends_on_the_backend(results):
    before = render(results).partition('<section id="provenance">')
    edit(results / "linear" / "provenance.json", lambda run: run.update(backend="another"))
    after = render(results).partition('<section id="provenance">')
    assert before[0] == after[0] and before[2] != after[2]


def test_it_is_self_contained_and_typeset(page):
    anchors = {"#" + name for name in re.findall(r' id="([^"]+)"', page)}
    for target in re.findall(r' (?:href|src)="([^"]*)"', page):
        assert target in anchors or target.startswith("data:image/")
    assert "<script" not in page and "url(" not in page
    assert not re.findall(r"\\[A-Za-z]+", page), "LaTeX was left untypeset"


def test_the_resonance_is_shown_as_an_excluded_locus(page):
    study = section(page, "studies").partition('"study-slow-manifold"')[2].partition('"study-')[0]
    assert "2μ−ν=0" in re.sub(r"<[^>]+>", "", study.partition("Excluded locus")[2])


def test_a_mismatch_takes_the_verdict_away(results):
    def spoil(check):
        check["passed"] = False
        check["rows"][1] |= {"agrees": False, "difference": "published 7, computed 8"}

    edit(results / "linear" / "check.json", spoil)
    page = render(results)
    assert "does not confirm" in section(page, "verdict")
    assert "published 7, computed 8" in section(page, "derivation")
    assert "almost every" not in section(page, "verdict")
    assert "#theorems" not in page and "#studies" not in page


def test_the_checker_is_credited_only_with_what_it_proved(page, results):
    def decline(audit):
        found = audit["certificates"]
        found["not_proved"].append(found["proved"].pop(1))
        assert found["not_proved"][-1].startswith("Every ODE")

    edit(results / "audit" / "claims.json", decline)
    assert "is the closure" in section(page, "checks")
    assert "only a part" in section(render(results), "checks")


def test_text_stays_text(results):
    def spoil(audit):
        audit["claims"][0]["statement"] = MARKUP
        item = {
            "kind": "check",
            "label": MARKUP,
            "text": "",
            "latex": rf"\text{{{MARKUP}}} \href{{//x}}{{y}}",
        }
        audit["claims"][0]["evidence"]["items"] = [item]

    edit(results / "audit" / "claims.json", spoil)
    name = 'a"><img src=x>'
    (results / "slow-manifold").rename(results / name)
    page = render(results, [name])
    assert page.count("&lt;script&gt;") == 3
    assert not re.findall(r'<script|<img src="?x|href="//', page)


def test_prose_typesets_its_formulas_and_escapes_the_rest():
    typeset = prose(f"{MARKUP} $a$, {MARKUP}")
    assert typeset.count("&lt;script&gt;") == 2 and "<script" not in typeset
    assert "<mi>a</mi></math></span>,</span>" in typeset


def test_long_formulas_break_only_between_whole_terms():
    pieces = re.findall(
        "<math.*?</math>", math(r"a - \frac{b + c}{d} + \left(e - f\right),\quad g")
    )
    assert [html.unescape(re.sub("<[^>]+>", "", piece)) for piece in pieces] == [
        "a",
        "−b+cd",
        "+(e−f),",
        "g",
    ]


@pytest.mark.chromium
def test_layout_at_phone_and_desktop_widths(page, tmp_path):
    frames = "".join(
        f'<iframe width="{width}" height="700" srcdoc="{html.escape(page)}"></iframe>'
        for width in (360, 1280)
    )
    harness = tmp_path / "harness.html"
    script = f"<script>onload = () => {{{PROBE}}}</script>"
    harness.write_text(f'<!DOCTYPE html><meta charset="utf-8"><pre></pre>{script}{frames}', "utf-8")
    command = ["chromium", "--headless", "--no-sandbox", "--disable-gpu", "--dump-dom"]
    command += ["--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND"]
    command += ["--disable-quic", "--no-first-run", "--disable-component-update", "--disable-sync"]
    command += [f"--user-data-dir={tmp_path / 'profile'}", harness.as_uri()]
    dom = subprocess.run(command, capture_output=True, encoding="utf-8", check=True, timeout=300)
    phone, desktop = map(json.loads, re.search("<pre>(.*?);</pre>", dom.stdout)[1].split(";"))
    for view in phone, desktop:
        assert view["overflow"] == 0 and view["requests"] == 0
        assert view["verdictTop"] < 350
        assert len(view["images"]) >= 5 and all(view["images"])
        assert view["stacked"], "fractions are not typeset"
    assert desktop["height"] < 4600 and desktop["checksEnd"] < 720


def test_the_cost_is_rounded_alike_on_every_python(results):
    def spend(provenance):
        provenance["jobs"] = [provenance["jobs"][0] | {"cpu_seconds": 0.05}] * 9

    edit(results / "linear" / "provenance.json", spend)
    # Added one by one, they give 0.44999999999999996.
    assert "9 steps, 0.5 s" in render(results)
