"""libRoadRunner and COPASI give our yields from our SBML."""

from pathlib import Path

import COPASI
import pytest
import roadrunner
from sbml_cases import every_case, exported


def by_roadrunner(times, names):
    roadrunner.Config.setValue(roadrunner.Config.ROADRUNNER_DISABLE_PYTHON_DYNAMIC_PROPERTIES, True)
    runner = roadrunner.RoadRunner("model.xml")
    runner.integrator.relative_tolerance, runner.integrator.absolute_tolerance = 1e-9, 1e-13
    return dict(zip(names, runner.simulate(times=list(times), selections=list(names)).T))


def by_copasi(times, names):
    data = COPASI.CRootContainer.addDatamodel()
    COPASI.CCopasiMessage.clearDeque()
    assert data.importSBML(str(Path("model.xml").resolve()))
    assert COPASI.CCopasiMessage.getAllMessageText() == ""
    task = data.getTask("Time-Course")
    task.getMethod().getParameter("Relative Tolerance").setValue(1e-9)
    task.getProblem().setDuration(times[-1])
    task.getProblem().setUseValues(True)
    task.getProblem().setValues(" ".join(map(str, times)))
    assert task.process(True), COPASI.CCopasiMessage.getAllMessageText()
    series = task.getTimeSeries()
    places = {series.getSBMLId(k, data): k for k in range(1, series.getNumVariables())}
    return {
        name: [series.getConcentrationData(k, places[name]) for k in range(series.getRecordedSteps())] for name in names
    }


@every_case
def test_they_give_our_yields(case):
    times, ours = exported(case)
    # Size classes make 900 species, and only libRoadRunner is known to take those in seconds.
    for simulator in (by_roadrunner,) if case == "classes" else (by_roadrunner, by_copasi):
        theirs = simulator(times, ours)
        for name, values in ours.items():
            assert list(theirs[name]) == pytest.approx(values, abs=1e-6), (simulator, name)
