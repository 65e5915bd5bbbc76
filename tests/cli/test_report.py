"""The report, as a browser shows it."""

import json
import os
import re
import shlex
import shutil
import subprocess
import xml.etree.ElementTree as ET
from html import unescape
from pathlib import Path

import numpy as np
import pytest
from harness import EDGES, FAULTS, MMSM, PENTAGONS, mmsm, output, read, refusal

FIGURES = {
    "yields",
    "sizes",
    "sweep",
    "committor",
    "states",
    "network",
    "limits",
    "fit",
    "binned",
    "entropy",
    "entropy-transitions",
    "helmholtz",
    "grand",
    "sampling",
    "held-out",
    "timescales",
}
HOSTILE = "<img src=x onerror=alert(1)> & 'co'.mmh"

# Runs in a page of its own, as the report allows no script.
PROBE = """<iframe src="%s" width="%d" height="900" onload="
const page = this.contentDocument, inside = (a, b) =>
  a.left >= b.left - 1 && a.right <= b.right + 1 && a.top >= b.top - 1 && a.bottom <= b.bottom + 1;
const apart = (a, b) =>
  a.right <= b.left + 1 || b.right <= a.left + 1 || a.bottom <= b.top + 1 || b.bottom <= a.top + 1;
const faults = [];
for (const svg of page.querySelectorAll('svg')) {
  const texts = [...svg.querySelectorAll('text')].map(text => [text.textContent, text.getBoundingClientRect()]);
  texts.forEach(([words, box], i) => {
    if (words && !inside(box, svg.getBoundingClientRect())) faults.push('cut off: ' + words);
    texts.slice(0, i).forEach(([other, its]) => apart(box, its) || faults.push(words + ' overlaps ' + other));
  });
}
document.body.textContent = JSON.stringify({faults, figures: [...page.querySelectorAll('figure')].map(f => f.id),
  foreign: page.querySelectorAll('img,script,link,iframe').length, text: page.body.textContent,
  scrolls: page.documentElement.scrollWidth > page.documentElement.clientWidth})"></iframe>"""


@pytest.fixture(scope="module")
def results(histories, tmp_path_factory):
    folder = tmp_path_factory.mktemp("report")
    shutil.copy(PENTAGONS / "histories/base-02.mmh", folder / HOSTILE)
    others = [path for path in histories.iterdir() if "base-02" not in path.name]
    mmsm("run", *others, folder / HOSTILE, "--bins", EDGES, "--steps", 4000, "--bootstrap", 20, "-o", folder / "out")
    return folder / "out"


def shown_page(results, width):
    Path("probe.html").write_text(PROBE % ((results / "report.html").as_uri(), width))
    flags = [
        "--headless",
        "--no-sandbox",
        "--allow-file-access-from-files",
        "--disable-background-networking",
        "--user-data-dir=profile",
    ]
    dom = output("chromium", *flags, "--dump-dom", Path("probe.html").resolve().as_uri(), timeout=300)
    return json.loads(unescape(re.search(r"<body>(.*)</body>", dom, re.S)[1]))


@pytest.mark.parametrize("width", [1200, 420])
def test_a_browser_shows_every_figure_whole_and_names_as_text(results, width):
    page = shown_page(results, width)
    assert set(page["figures"]) == FIGURES
    assert (page["faults"], page["foreign"], page["scrolls"]) == ([], 0, False)
    assert "<img src=x onerror=alert(1)>" in page["text"]


def test_the_answer_and_the_figures_hold_the_predicted_numbers(results):
    page = unescape((results / "report.html").read_text())
    exact = mmsm("propagate", results / "answer.mmm", "--steps", 4000, "--points", 4001, "--show", "n12_30")
    assert f"{exact['n12_30'][-1]:.3f} (95% interval: " in page
    half = exact["time"][np.argmax(exact["n12_30"] >= exact["n12_30"][-1] / 2)]
    assert float(re.search(r"formed by time (\d+)", page)[1]) == pytest.approx(half, rel=0.02)
    assert "once it has 6 subunits" in page
    drawn = [row for row in read(results / "figures/yields.csv").rows if row["series"] == "n12_30, answer"]
    assert float(drawn[-1]["y"]) == pytest.approx(exact["n12_30"][-1])
    for name in FIGURES:
        assert ET.parse(results / f"figures/{name}.svg").getroot().tag.endswith("svg")
        assert read(results / f"figures/{name}.csv").rows
    assert set(re.findall(r"https?://[^\"]*", page)) == {"http://www.w3.org/2000/svg"}


def test_it_says_where_the_two_models_part(results):
    binned, other = read(results / "yields.csv"), read(results / "answer.csv")
    apart = np.maximum(*(abs(binned[name] - other[name]) for name in ("n1", "n12_30"))) > 0.05
    page = (results / "report.html").read_text()
    first = float(f"{binned['time'][np.argmax(apart)]:.2g}")
    assert (f"parts from the answer at time {first:g}," if apart.any() else "agrees within 0.05") in page


def test_the_recorded_command_reproduces_the_report(results):
    before = (results / "report.html").read_text()
    mmsm(*shlex.split(unescape(re.search(r"<pre>mmsm (.*)</pre>", before)[1])))
    assert (results / "report.html").read_text() == before


def test_the_terminal_shows_three_warnings_and_the_report_the_rest(histories):
    said = mmsm("run", *histories.glob("base-0[2-4]*"), "--show", "n97,n98,n99", "-o", "out").warnings
    shown = re.findall(r"^mmsm: warning: (.*)", said, re.M)
    about_answer = unescape(Path("out/report.html").read_text()).split('<h2 id="binned-model">')[0]
    listed = re.findall(r"<li>(.*?)</li>", about_answer)
    assert len(shown) == 3
    assert listed[:3] == shown
    assert f"{len(listed) - 3} more" in said


def test_it_goes_from_the_answer_to_the_evidence_and_describes_every_file(results):
    page = (results / "report.html").read_text()
    assert re.findall(r'<h2 id="(.*?)"', page) == ["answer", "mechanism", "evidence", "binned-model", "files"]
    assert "binned" not in re.sub(r"<li>.*?</li>", "", page.split('<h2 id="binned-model">')[0])
    described = re.findall(r'<tr><td><a href="(.*?)">.*?</td><td>[A-Z].{15}', page)
    assert sorted([*described, "figures", "report.html"]) == sorted(path.name for path in results.iterdir())
    assert int(re.search(r"arrows carry (\d+)% of the flux", page)[1]) >= 90
    # The target's picture has twelve subunits and thirty bonds.
    drawing = (results / "figures/network.svg").read_text()
    assert re.search(
        r'<path d="(M[^M"]*){30}"[^>]*/>(<circle [^>]*r="[1-4]\.\d"[^>]*/>){12}(?!<circle [^>]*r="[1-4]\.)', drawing
    )


def test_an_untrusted_answer_is_told_up_to_where_trust_ends_in_120_words():
    said = mmsm("run", FAULTS / "octahedra/short", "-o", "out").text
    answer = read("out/answer.csv")
    last = np.flatnonzero(answer["trusted"])[-1]
    assert last < len(answer.rows) - 1
    assert said.startswith(f"Yield:      By time {answer['time'][last]:g}, n6_12 holds {answer['n6_12'][last]:.3f}")
    assert len(said.split()) <= 120
    assert all(part in said for part in ("Do not use", "To go further", "most of all in n4_6", "Limit:"))
    alone = mmsm("tpt", "out/answer.mmm", "--steps", answer["step"][last], "--target", "n6_12", "--table", "network")
    assert read("out/network.csv")["share"] == pytest.approx(alone["share"], abs=0.01)
    assert shown_page(Path("out").resolve(), 390)["faults"] == []


@pytest.mark.parametrize(("call", "count"), [("fsync", 30), ("unlink", 30), ("linkat", 30)])
def test_a_kill_leaves_old_files_or_new_ones_and_no_drafts(call, count):
    Path("kill.c").write_text(
        f"#define _GNU_SOURCE\n#include <dlfcn.h>\nint raise(int);\n"
        f"int {call}(long a, long b, long c, long d, long e) {{"
        f"static int calls; if (++calls == {count}) raise(9);"
        f'return ((int (*)(long, long, long, long, long))dlsym(RTLD_NEXT, "{call}"))(a, b, c, d, e); }}'
    )
    output("cc", "-w", "-shared", "-fPIC", "kill.c", "-o", "kill.so")
    words = [
        "run",
        *sorted(PENTAGONS.glob("histories/base-0[2-4]*")),
        "--bootstrap",
        "0",
        "--threads",
        "1",
        "-o",
        "out",
    ]
    mmsm(*words, "--steps", 100)
    for path in Path("out").rglob("*.*"):
        os.utime(path, (1, 1))
    killed = subprocess.run([MMSM, *words, "--steps", "200"], env=os.environ | {"LD_PRELOAD": "./kill.so"}, check=False)
    assert killed.returncode == -9
    assert len({path.stat().st_mtime == 1 for path in Path("out").rglob("*.*")}) == 1
    assert not list(Path("out").rglob(".*"))
    assert Path("out/report.html").exists() == (call == "fsync")


def test_a_folder_that_cannot_be_written_is_refused_before_the_runs_are_read():
    Path("file").write_text("")
    for command in (["run"], ["track"], ["build"], ["fit", "absent", "--signal", "bound"]):
        assert re.search(r"file/out: cannot .*Not a directory", refusal(*command, "absent", "-o", "file/out"))


def test_two_runs_of_one_name_are_both_kept():
    for folder, cluster in (("s1", 1), ("s2", 2)):
        Path(folder).mkdir()
        Path(folder, "traj.csv").write_text(f"frame,subunit,cluster\n0,1,1\n0,2,2\n1,1,1\n1,2,{cluster}\n")
    for folder in ("s1", "s2", "s1"):
        mmsm("track", "traj.csv", "-o", "../h", cwd=folder)
    mmsm("track", "s2/traj.csv", "-o", "h")
    assert sorted(path.name for path in Path("h").iterdir()) == ["traj-2.mmh", "traj.mmh"]
    assert [mmsm("yields", f"h/{name}.mmh", "--show", "n1")["n1"][1] for name in ("traj", "traj-2")] == [0, 1]


def filaments(random, subunits=400, frames=150):
    """Rare nuclei, which take up monomers without end."""
    labels, rows = np.arange(subunits), ["frame,subunit,cluster"]
    for frame in range(frames):
        rows += [f"{frame},{subunit},{label}" for subunit, label in enumerate(labels)]
        sizes = np.bincount(labels, minlength=subunits)
        free = list(random.permutation(np.flatnonzero(sizes[labels] == 1)))
        share = len(free) / subunits
        for host in np.flatnonzero(sizes > 1):
            if random.random() < 0.2 * share:
                labels[free.pop()] = host
        if random.random() < 0.2 * share**2:
            labels[free[0]] = free[1]
    return "\n".join(rows) + "\n"


def test_filaments_get_their_sizes_in_place_of_a_yield_and_traps():
    Path("runs").mkdir()
    for run in range(8):
        Path(f"runs/{run}.csv").write_text(filaments(np.random.default_rng(run)))
    flags = ("run", "runs", "--volume", 800, "--steps", 149)
    said = mmsm(*flags, "-o", "out").text
    assert not re.search(r"^(Yield|Traps|Nucleus):", said, re.M)
    seen = mmsm("yields", "runs")
    sizes = np.array([int(name[1:]) for name in seen.names[2:]])
    mass = np.array([seen[name][-1] for name in seen.names[2:]])
    truth = {"weight_mean": mass @ sizes / mass.sum(), "number_mean": mass.sum() / (mass / sizes).sum()}
    for column, value in (truth | {"free_concentration": seen["n1"][-1] / 2}).items():
        assert read("out/aggregation-observed.csv")[column][-1] == pytest.approx(value)
        for model in ("answer", "mass-action"):
            assert read(f"out/aggregation-{model}.csv")[column][-1] == pytest.approx(value, rel=0.1)
    assert f"{read('out/aggregation-answer.csv')['weight_mean'][-1]:.1f} ± " in said
    page = shown_page(Path("out").resolve(), 1200)
    assert page["figures"][:2] == ["size-distribution", "aggregation"]
    assert page["faults"] == []
    assert "Yield:" in mmsm(*flags, "--target", "n10-20", "-o", "named").text
