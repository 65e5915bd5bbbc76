import nbclient
from harness import PENTAGONS
from nbformat import v4

ENDLESS = """
import signal
signal.signal(signal.SIGALRM, signal.default_int_handler)
signal.alarm(2)
multimsm.propagate(multimsm.Model.from_matrices(["n1", "n2"], [0, 1], [1, 0], [1, 1]), steps=1e13, exact=True)
"""


def test_a_notebook_shows_the_report_and_a_bar_that_goes_away():
    study = f"import multimsm\nmultimsm.run('{PENTAGONS}/histories/base-02.mmh', steps=100, replicates=0)"
    notebook = v4.new_notebook(cells=[v4.new_code_cell(study), v4.new_code_cell(ENDLESS)])
    nbclient.execute(notebook, allow_errors=True, timeout=120)
    shown = notebook.cells[0].outputs[-1].data
    assert "&lt;svg" in shown["text/html"] and shown["text/plain"].startswith("Yield:")
    bar, error = notebook.cells[1].outputs
    assert (bar.data, error.ename) == ({"text/plain": ""}, "KeyboardInterrupt")
