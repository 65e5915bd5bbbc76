"""The manual's commands run, and its links lead somewhere."""

import os
import re
from pathlib import Path

import pytest
from harness import BUILD, PENTAGONS, ROOT, call, doc_example, output, read

PAGES = ["first-answer", "inputs", "trust", "sampling", "conditions", "experiments", "reference"]
TEXTS = {page: page.read_text() for page in [ROOT / "README.md", *ROOT.glob("docs/*.md")]}


def run_commands(text):
    return output("bash", "-ec", text, env=os.environ | {"PATH": f"{BUILD}/bin:{os.environ['PATH']}"})


def test_every_command_runs_page_after_page():
    assert {page.stem for page, text in TEXTS.items() if "```sh\n" in text} == {"README", *PAGES}
    Path("examples").symlink_to(ROOT / "examples")
    for page in PAGES:
        run_commands(doc_example(page, "sh"))
    assert Path("results/report.html").exists()
    assert read("few/answer.csv")["trusted"][-1] == 0
    assert "768 atoms" in Path("start.data").read_text()
    assert Path("octahedra/finished").read_text().startswith("It stopped at the budget")
    assert "variable energy equal" in Path("energy.lmp").read_text()
    assert read("fit/summary.csv").texts("verdict") == ["fits"]


def test_the_readmes_own_command():
    Path("examples").symlink_to(ROOT / "examples")
    assert run_commands(re.search(r"^build/bin/(mmsm .*)", TEXTS[ROOT / "README.md"], re.M)[1]).startswith("Yield:")


def test_no_command_hides_in_a_block_that_is_not_run():
    for page, text in TEXTS.items():
        for language, block in re.findall(r"^```(\w*)\n(.*?)^```", text, re.M | re.S):
            assert language or "mmsm " not in block, page


def test_the_c_example():
    Path("a.c").write_text(doc_example("embedding", "c"))
    output("cc", "a.c", f"-I{ROOT}/include", f"-L{BUILD}/lib", f"-Wl,-rpath,{BUILD}/lib", "-lmultimsm")
    assert float(output(Path("a.out").resolve(), PENTAGONS / "histories", cwd=ROOT)) == pytest.approx(0.49, abs=0.08)


def test_links_and_commands():
    for page, text in TEXTS.items():
        for path, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", text):
            target = page.parent / path if path else page
            assert target.exists(), f"{page}: {path}"
            headings = re.findall(r"^#+ (.*)", target.read_text(), re.M) if anchor else [""]
            assert anchor in [
                re.sub(r"[^\w -]", "", own.lower()).replace(" ", "-") for own in headings
            ], f"{page}: {anchor}"
    manual = TEXTS[ROOT / "docs/reference.md"]
    assert all(f"`{command} " in manual for command in re.findall(r"^  ([a-z][a-z-]+) ", call("--help").stdout, re.M))
