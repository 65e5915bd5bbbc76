"""The docs' examples run, and their links lead somewhere."""

import os
import re
from pathlib import Path

import pytest
from harness import BUILD, PENTAGONS, ROOT, call, doc_example, output


def run_page(page):
    Path("examples").symlink_to(ROOT / "examples")
    output("bash", "-ec", doc_example(page, "sh"), env=os.environ | {"PATH": f"{BUILD}/bin:{os.environ['PATH']}"})


def test_the_tutorial():
    run_page("tutorial")
    assert Path("results/report.html").exists()
    assert "768 atoms" in Path("start.data").read_text()


def test_the_tutorial_on_conditions():
    run_page("conditions")
    assert "variable energy equal" in Path("energy.lmp").read_text()


def test_the_sampling_loop():
    run_page("adapt")
    assert Path("octahedra/finished").read_text().startswith("It stopped at the budget")


def test_a_model_from_a_table():
    run_page("reactions")
    assert Path("fibres.mmm").exists()


def test_the_c_example():
    Path("a.c").write_text(doc_example("c-interface", "c"))
    output("cc", "a.c", f"-I{ROOT}/include", f"-L{BUILD}/lib", f"-Wl,-rpath,{BUILD}/lib", "-lmultimsm")
    assert float(output(Path("a.out").resolve(), PENTAGONS / "histories", cwd=ROOT)) == pytest.approx(0.49, abs=0.08)


def test_links_and_commands():
    for page in [ROOT / "README.md", *ROOT.glob("docs/*.md")]:
        for link in re.findall(r"\]\(([^)#]+)", page.read_text()):
            assert (page.parent / link).exists(), f"{page}: {link}"
    manual = (ROOT / "docs/commands.md").read_text()
    assert all(f"`{command} " in manual for command in re.findall(r"^  ([a-z][a-z-]+) ", call("--help").stdout, re.M))
