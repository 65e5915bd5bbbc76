"""The package in the source tree, on the library in the build tree. .ci/python also runs this on the newest numpy."""

import copy
import gc
import html
import inspect
import multiprocessing
import os
import pickle
import pty
import re
import signal
import subprocess
import sys
import threading
import warnings
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import gsd.hoomd
import multimsm
import numpy as np
import pytest
import scipy.io
from frames import clusters_of
from harness import FAULTS, PENTAGONS, ROOT, mmsm, numbers, output, read
from oriented import bond_counts, logged_bonds
from reactions import shell
from scenes import CUTOFF, Scene, write_gsd

pytestmark = pytest.mark.filterwarnings("ignore::multimsm.MultiMSMWarning")
CHAIN = np.array([[0.9, 0.1], [0.3, 0.7]])
RUNS = sorted((PENTAGONS / "histories").glob("base-0*"))
ENDLESS = {"steps": 1e13, "exact": True}


def chain_model():
    rows, columns = np.nonzero(CHAIN)
    return multimsm.Model.from_matrices(["n1", "n2"], rows, columns, CHAIN.ravel())


@pytest.fixture(autouse=True)
def default_settings():
    yield
    multimsm.configure(threads=0, memory_limit=0, progress="auto", notes=True)


@pytest.fixture(scope="module")
def study():
    return multimsm.run(RUNS, target="n12", steps=4000, replicates=10)


def test_the_pipeline_gives_the_numbers_of_c(from_c):
    assert numbers(output(sys.executable, ROOT / "examples/pipeline/pipeline.py", PENTAGONS / "runs.csv")) == from_c


def test_one_call_writes_what_the_command_does(expect_study):
    expect_study(sys.executable, ROOT / "examples/study/study.py")


def test_patches_from_frames_in_memory_give_the_bonds_of_hoomds_energy():
    patches = [("patch", "A", "p", way, np.degrees(0.42)) for way in ((1, 0, 1), (0, 1, 1), (-1, 0, 1), (0, -1, 1))]
    with gsd.hoomd.open(str(FAULTS / "octahedra/patchy.gsd")) as frames:
        multimsm.track_frames(frames, [*patches, ("p", "p", 1.25)]).save("run.mmh")
        assert bond_counts("run.mmh") == logged_bonds(frames)


def test_edges_that_look_transposed_are_warned_of():
    tracker = multimsm.Tracker.for_positions(("A", "A", 1), ["A"], [0, 0])
    with pytest.warns(multimsm.MultiMSMWarning, match="transpose"):
        tracker.push_positions(0, [[9, 3, 0], [0, 9, 0], [0, 0, 9]], np.eye(2, 3))


def test_the_manuals_examples(expect_manual):
    expect_manual("python", sys.executable)


def test_run_takes_paths_histories_and_models_together():
    flags = {"target": "n12", "steps": 1e3, "replicates": 0, "estimator": "mass-action", "lag": 1, "bridge": 0}
    expected = multimsm.run(RUNS, **flags).answer["n12"]
    multimsm.build(multimsm.count(multimsm.track(RUNS[:2]))).save("stored.mmm")
    parts = ["stored.mmm", multimsm.count(multimsm.track(RUNS[2])), multimsm.track(RUNS[3]), *RUNS[4:]]
    assert multimsm.run(parts, **flags).answer["n12"] == pytest.approx(expected, abs=1e-6)
    with pytest.raises(multimsm.BadArgumentError, match="stride is for reading runs"):
        multimsm.run(parts, stride=2)
    with pytest.raises(TypeError, match="taget"):
        multimsm.run(RUNS, taget="n12")
    with pytest.raises(multimsm.BadArgumentError, match="no inputs"):
        multimsm.run([])


def test_the_reaction_model_takes_its_options_by_name():
    model = multimsm.build(multimsm.count(multimsm.track(RUNS[:3])), estimator="reactions", contact=4, largest=12)
    assert [model.summary()[name][0] for name in ("estimator", "contact", "size_limit")] == ["reactions", 4, "given"]


def test_a_warning_about_the_input_comes_once_and_reaches_the_report():
    Path("cut.dump").write_text("".join(Scene(seed).dump(seed) for seed in range(9))[:-20])
    with pytest.warns(multimsm.MultiMSMWarning) as caught:
        multimsm.run("cut.dump", rules=(1, 1, 0.6), steps=10, replicates=0, output="out")
    (about_input,) = (one for one in caught if str(one.message).startswith("cut.dump"))
    assert about_input.filename == __file__
    assert str(about_input.message) in html.unescape(Path("out/report.html").read_text())


def test_a_study_shows_its_findings_and_its_report(study):
    assert f"n12 holds {study.answer['n12'][-1]:.3f}" in str(study)
    page = html.unescape(re.fullmatch(r'<iframe [^>]*srcdoc="([^"]*)"></iframe>', study._repr_html_())[1])
    assert "<svg" in page and "of the mass" in page and "href=" not in page
    assert not list(Path().iterdir())


def test_tables_convert_and_save_as_they_are(study):
    table = study.table("states")
    frame = table.to_pandas()
    assert (list(frame), len(frame), frame["size"].dtype) == (list(table), table.rows, np.int64)
    edited = multimsm.Table({"state": table["state"][:2], "big": np.array([2**60 + 1, 0]), "x": [0.1, np.nan]})
    edited.save("edited.csv")
    assert Path("edited.csv").read_text() == edited.csv() == f"state,big,x\nn1_0,{2**60 + 1},0.1\nn2_1,0,NaN\n"
    study.answer.save("answer.csv")
    assert read("answer.csv")["n12"].tolist() == study.answer.to_pandas()["n12"].tolist()
    assert pickle.loads(pickle.dumps(edited)).csv() == edited.csv()
    assert "n2_1" in repr(table) and "<td>n2_1</td>" in table._repr_html_()
    with pytest.raises(KeyError, match="there are state, size"):
        table["n12"]
    with pytest.raises(multimsm.BadArgumentError, match="'b' has the shape"):
        multimsm.Table(a=[1, 2, 3], b=[1]).csv()


def test_matrices_keep_their_orientation():
    model = chain_model()
    matrix = model.matrix(0)
    assert matrix.to_scipy().toarray() == pytest.approx(CHAIN) == matrix.to_numpy()
    matrix.values *= 2
    matrix.save("twice.mtx")
    assert scipy.io.mmread("twice.mtx").toarray() == pytest.approx(2 * CHAIN)
    assert multimsm.propagate(model, steps=5).distribution(3) == pytest.approx(np.linalg.matrix_power(CHAIN, 3)[0])
    assert repr(model) == "<Model: binned, 2 states, lag 1>"


def test_every_form_of_rules_and_of_arrays():
    Path("rules").write_text("A B 1\n")
    made = multimsm.Rules()
    made.add("A", "B", 1)
    positions = np.array([[0, 4, 4.5, 0], [0, 0, 0, 3], [0, 0, 0, 0]], np.float32)
    for rules in (made, "rules", Path("rules"), ("A", "B", 1), [("A", "A", 0.1), ["A", "B", 1, 2]]):
        tracker = multimsm.Tracker.for_positions(rules, ["A", "B"], (k for k in (0, 0, 1, 1)))
        tracker.push_positions(0, 9 * np.eye(3), positions.T, periodic=[True, True, False])
        assert tracker.history().clusters(0, 0)["cluster"].tolist() == [0, 1, 1, 3]
    with pytest.raises(multimsm.BadArgumentError, match=r"shape \(3, 4\), but it must be rows of 3"):
        tracker.push_positions(1, np.eye(3), positions)
    with pytest.raises(multimsm.BadArgumentError, match="edges has 3 values, but it must have 9"):
        tracker.push_positions(1, [9, 9, 9], positions.T)


@pytest.mark.parametrize(
    ("call", "kinds", "words"),
    [
        (lambda _: multimsm.Model.load("absent"), (multimsm.FileError, OSError), "absent"),
        (lambda _: multimsm.track(__file__), (multimsm.BadInputError, ValueError), "test_python.py"),
        (lambda m: multimsm.propagate(m, smoothing=3), (multimsm.BadArgumentError, multimsm.Error), "smoothing is 3"),
        (lambda m: multimsm.propagate(m, steps=2.5), (ValueError,), "steps must hold whole numbers"),
        (lambda m: multimsm.propagate(m, steps=2**64 + 5), (TypeError,), "steps must hold whole numbers"),
        (lambda m: multimsm.propagate(m, at=[np.nan]), (ValueError,), "at must hold whole numbers"),
        (lambda m: multimsm.propagate(m, steps="5"), (TypeError,), "steps must hold"),
        (lambda m: multimsm.propagate(m, steps=[5, 6]), (ValueError,), "one number"),
        (lambda m: multimsm.propagate(m, change_steps=[1, 2], dilutions=[2]), (ValueError,), "dilutions has 1 values"),
        (lambda m: multimsm.TPT(m), (TypeError,), "solution must be a Solution, not Model"),
        (lambda _: multimsm.propagate(None), (TypeError,), "model must be a Model"),
        (lambda m: m.matrix(0, kind="rates"), (ValueError,), "one of transition, counts, events"),
        (lambda m: m.save("a\0b"), (ValueError,), "null character"),
        (lambda _: multimsm.Model(), (TypeError,), "not made directly"),
        (lambda _: multimsm.track(RUNS, rules=("A", "B")), (ValueError,), "TYPE, TYPE, CUTOFF"),
        (lambda _: multimsm.configure(threads=-1), (ValueError,), "threads"),
    ],
)
def test_a_failure_is_an_exception_that_names_its_cause(call, kinds, words):
    with pytest.raises(kinds[0], match=words) as caught:
        call(chain_model())
    assert all(isinstance(caught.value, kind) for kind in kinds)


def test_the_memory_limit_and_warnings_as_errors():
    solution = multimsm.propagate(chain_model(), steps=1e6)
    with warnings.catch_warnings(), pytest.raises(multimsm.MultiMSMWarning, match="no state matches n9"):
        warnings.simplefilter("error")
        solution.yields(["n1", "n9"])
    multimsm.configure(memory_limit=1e5)
    with pytest.raises(multimsm.LimitError, match="memory limit") as caught:
        solution.record(0, 1e6)
    assert caught.value.status == "MMSM_LIMIT"


def test_a_file_name_may_be_any_bytes():
    name = os.fsdecode(b"caf\xe9.mmm")
    chain_model().save(name)
    assert os.listdir(b".") == [b"caf\xe9.mmm"]
    assert multimsm.Model.load(Path(name)).states().rows == 2


def final_monomers(model):
    return multimsm.propagate(model, steps=1000).yields("n1")["n1"][-1]


def test_handles_outlive_their_sources_and_cross_to_other_processes():
    model = chain_model()
    solution, twin = multimsm.propagate(model, steps=1000), copy.deepcopy(model)
    del model
    gc.collect()
    assert solution.yields("n1")["n1"][-1] == pytest.approx(0.75)
    with multiprocessing.get_context("fork").Pool(2) as pool:
        assert pool.map(final_monomers, [twin] * 2) == pytest.approx([0.75] * 2)
    with ThreadPoolExecutor(4) as threads:
        assert list(threads.map(final_monomers, [twin] * 8)) == pytest.approx([0.75] * 8)
    with pytest.raises(TypeError, match="cannot be copied"):
        copy.copy(solution)


def workers():
    return [thread for thread in threading.enumerate() if thread.name == "multimsm"]


def test_ctrl_c_stops_a_call_while_other_threads_run():
    inside = threading.Event()
    multimsm.configure(progress=lambda stage, fraction: inside.set())

    def interrupt():
        inside.wait()
        os.kill(os.getpid(), signal.SIGINT)

    threading.Thread(target=interrupt, daemon=True).start()
    with pytest.raises(KeyboardInterrupt):
        multimsm.propagate(chain_model(), **ENDLESS)
    for worker in workers():
        worker.join(30)
    assert not workers()
    assert final_monomers(chain_model()) == pytest.approx(0.75)


def test_a_progress_function_hears_the_stage_and_can_stop_the_work():
    heard = []

    def listen(stage, fraction):
        heard.append((stage, fraction, threading.current_thread()))
        if len(heard) == 3:
            raise TimeoutError

    multimsm.configure(progress=listen)
    with pytest.raises(TimeoutError):
        multimsm.propagate(chain_model(), **ENDLESS)
    assert all(0 <= fraction < 1 for _, fraction, _ in heard)
    assert {(stage, thread) for stage, _, thread in heard} == {("propagating", threading.current_thread())}


def test_rules_cannot_change_while_another_thread_reads_them():
    rules = multimsm.Rules()
    rules.add("4", "4", 0.3)
    multimsm.configure(threads=1, progress=lambda *_: rules.add("3", "3", 1))
    with pytest.raises(RuntimeError, match="another thread is using this Rules"):
        multimsm.track(many_dumps(), rules=rules)
    rules.add("3", "3", 1)


def many_dumps():
    for k in range(50):
        Path(f"{k}.gz").write_bytes((PENTAGONS / "base-01.dump.gz").read_bytes())
        yield f"{k}.gz"


@pytest.mark.parametrize("terminal", [True, False])
def test_a_bar_is_drawn_on_a_terminal_only(terminal):
    ours, theirs = pty.openpty() if terminal else os.pipe()
    program = (
        "import multimsm as m, signal; model = m.Model.from_matrices(['n1', 'n2'], [0, 1], [1, 0], [1, 1]); "
        f"signal.signal(signal.SIGALRM, lambda *_: exit()); signal.alarm({60 if terminal else 2}); "
        f"m.propagate(model, **{ENDLESS})"
    )
    with subprocess.Popen([sys.executable, "-c", program], stderr=theirs) as child:
        os.close(theirs)
        drawn = os.read(ours, 100)
        child.send_signal(signal.SIGALRM)
    assert drawn.startswith(b"\rpropagating    [") if terminal else drawn == b""


def test_every_public_name_has_types_and_a_docstring():
    things = [thing for name, thing in vars(multimsm).items() if name[0] != "_" and callable(thing)]
    things += [getattr(kind, name) for kind in things if inspect.isclass(kind) for name in vars(kind) if name[0] != "_"]
    assert len(things) > 100
    for thing in filter(callable, things):
        assert thing.__doc__, thing
        assert inspect.isclass(thing) or "return" in thing.__annotations__, thing


def test_numpy_is_the_one_import_and_a_wrong_library_is_named():
    loaded = output(sys.executable, "-c", "import sys, multimsm; print(*sys.modules)").split()
    assert not {"pandas", "scipy", "gsd", "MDAnalysis", "openmm", "typing_extensions"} & set(loaded)
    for library, words in (("absent.so", "set MULTIMSM_LIBRARY"), ("libm.so.6", "it lacks mmsm_")):
        with pytest.raises(AssertionError, match=f"ImportError: .*{words}"):
            output(sys.executable, "-c", "import multimsm", env=os.environ | {"MULTIMSM_LIBRARY": library})


@pytest.mark.parametrize("form", [{}, {"floppy": True}, {"flat": True}])
def test_gsd_frames_in_memory_against_brute_force(form):
    scenes = [Scene(seed, flat=form.get("flat", False)) for seed in range(5)]
    history = multimsm.track_frames((s.snapshot(10 * k, **form) for k, s in enumerate(scenes)), ("E", "E", CUTOFF))
    assert clusters_of(history) == [scene.clusters() for scene in scenes]
    assert history.runs()["volume"][0] == pytest.approx(54 if "flat" in form else 120)


def test_an_open_gsd_file_equals_our_own_reading():
    write_gsd("run.gsd", [Scene(seed).snapshot(5 * seed) for seed in range(12)])
    rule = ("E", "E", CUTOFF)
    with gsd.hoomd.open("run.gsd") as file:
        whole, sliced = multimsm.track_frames(file, rule), multimsm.track_frames(file[2:9:3], rule)
        ranged = multimsm.track_frames(file, rule, first_frame=2, last_frame=8, stride=3)
    assert whole.yields("states").csv() == mmsm("yields", "run.gsd", "--bond", *rule, "--show", "states").text
    assert clusters_of(sliced) == clusters_of(ranged) == clusters_of(whole)[2:9:3]


def test_gsd_frames_that_cannot_be_one_run():
    frames = [Scene(seed).snapshot(seed) for seed in range(3)]
    frames[2].particles.body = np.roll(frames[2].particles.body, 1)
    with pytest.raises(multimsm.BadInputError, match="frame 2: its particles, types or bodies differ"):
        multimsm.track_frames(frames, ("E", "E", CUTOFF))
    frames[0].particles.typeid = np.full(50, -1)
    with pytest.raises(multimsm.BadInputError, match="frame 0: its typeid"):
        multimsm.track_frames(frames, ("E", "E", CUTOFF))
    with pytest.raises(multimsm.BadInputError, match="no frames"):
        multimsm.track_frames([], ("E", "E", CUTOFF))
    with pytest.raises(TypeError, match="use track"):
        multimsm.track_frames("run.gsd", ("E", "E", CUTOFF))


def test_a_bare_trajectory_is_described_and_its_options_are_reached(capsys):
    faults = ROOT / "tests/faults"
    assert multimsm.describe(PENTAGONS / "strong.gsd")["frames"].tolist() == [21]
    assert 0.1 < multimsm.pair_describe(PENTAGONS / "base-01.dump.gz", "4", "4")["cutoff"][0] < 0.6
    by_topology = multimsm.track(faults / "no-mol.dump", rules=(2, 2, 1.2), topology=faults / "no-mol.data")
    by_bonds = multimsm.track(faults / "bonded-molecules.gsd", rules=("T", "T", 1.2), molecules="by-bonds")
    assert [history.yields("n3")["n3"][-1] for history in (by_topology, by_bonds)] == [0.5, 0.5]
    with pytest.raises(ValueError, match="a number or one of as_given, by_bonds"):
        multimsm.track(faults / "no-mol.dump", molecules="residues")
    Path("remarks.csv").write_text("frame,subunit,cluster,remark\n0,1,1,a\n0,2,1,b\n")
    for notes in (True, False):
        multimsm.configure(notes=notes)
        capsys.readouterr()
        multimsm.track("remarks.csv")
        assert ("remark" in capsys.readouterr().err) == notes


def test_an_optimum_goes_back_in_as_a_table():
    histories = []
    for energy in (2.2, 3.4):
        shell(energy).simulate("run.csv", [300], 200, 1)
        histories.append(multimsm.track("run.csv", volume=300, parameter_names="energy", parameter_values=energy))
    model = multimsm.build(multimsm.count(histories[0].merge(histories[1])), vary="energy", estimator="mass-action")
    optimum = multimsm.Optimum(model, steps=200, target="n16", segments=3, draws=2)
    optimum.save("best")
    table = optimum.table("protocol")
    for protocol in (table, table.to_pandas(), Path("best/protocol.csv")):
        found = multimsm.propagate(model, steps=200, protocol=protocol).yields("n16")["n16"][-1]
        assert found == pytest.approx(optimum.table("summary")["yield"][0], abs=1e-4)
    held = multimsm.propagate(model, steps=200, protocol={"step": [0, 50], "energy": [3, 3]})
    assert held.distribution(200) == pytest.approx(
        multimsm.propagate(model.at("energy", 3), steps=200).distribution(200), abs=1e-5
    )
    with pytest.raises(ValueError, match="'energy' has the shape"):
        multimsm.propagate(model, protocol={"step": [0, 50], "energy": [3]})


def test_one_call_runs_the_sampling_loop(expect_loop):
    expect_loop(sys.executable, ROOT / "examples/sampler/sampler.py")


def test_the_loop_asks_again_for_nonsense_and_goes_on_after_an_exception():
    asked = []

    def simulate(request):
        asked.append(request.run)
        if len(asked) == 4:
            raise KeyError("the simulator's own")
        shell(3).simulate(request.output, [100], 1 if len(asked) == 1 else request.frames, request.seed)

    options = {"frames": 30, "budget": 120, "target": "n2", "steps": 50, "replicates": 5}
    with pytest.raises(KeyError) as kept:  # Its traceback holds the sampler, which must not hold the folder.
        multimsm.adapt(simulate, "loop", **options)
    assert multimsm.adapt(simulate, "loop", **options).table("rounds")["runs"].tolist() == [4]
    assert (asked, kept.type) == ([0, 1, 2, 3, 0, 3], KeyError)


def test_a_model_from_constants_a_box_of_it_and_a_fit():
    Path("rates.csv").write_text("reaction,rate\n2 n1 -> n2,0.01\n")
    model = multimsm.Model.from_reactions("rates.csv", time_unit="1s", concentration_unit="1uM")
    summaries = multimsm.summarise(model, [2], "bound", quantities=["steps=1e6h"])
    assert summaries["half_seconds"] == pytest.approx(25, rel=1e-3)
    boxes = multimsm.simulate(model, subunits=2000, runs=4, at=[50])
    assert isinstance(boxes, multimsm.Simulation)
    assert boxes.yields("n1")["n1"][-1] == pytest.approx(0.5, abs=0.03)
    seconds = np.arange(10.0, 301, 10)
    data = {"concentration_uM": np.ones(30), "seconds": seconds, "signal": seconds / (150 + seconds)}
    fit = multimsm.Fit.from_table(model, data, signal="bound")
    assert fit.table()["value"][0] == pytest.approx(3, rel=1e-3)
    assert fit.model().summary()["lag_seconds"] == pytest.approx(3, rel=1e-3)
    assert "fits" in repr(fit) and "&lt;svg" in fit._repr_html_()
