"""libSBML validates each file and reads it, and scipy solves what it read."""

from pathlib import Path

import libsbml
import numpy as np
import pytest
from harness import mmsm, refusal
from sbml_cases import build, every_case, exported
from scipy.integrate import solve_ivp
from test_statistics import write_runs


def formula(element):
    settings = libsbml.L3ParserSettings()
    settings.setParseUnits(False)
    return compile(libsbml.formulaToL3StringWithSettings(element.getMath(), settings).replace("^", "**"), "", "eval")


def simulated(path, times):
    document = libsbml.readSBMLFromFile(path)
    document.checkConsistency()
    assert document.getErrorLog().toString() == ""
    model = document.getModel()
    species = list(model.getListOfSpecies())
    ids = [one.getId() for one in species]
    constants = {p.getId(): p.getValue() for p in model.getListOfParameters()} | {
        c.getId(): c.getSize() for c in model.getListOfCompartments()
    }
    rules = [(rule.getVariable(), formula(rule)) for rule in model.getListOfRules()]
    laws = [formula(reaction.getKineticLaw()) for reaction in model.getListOfReactions()]
    reaction_ids = [reaction.getId() for reaction in model.getListOfReactions()]
    change = np.zeros((len(ids), len(laws)))
    for k, reaction in enumerate(model.getListOfReactions()):
        for sign, side in ((-1, reaction.getListOfReactants()), (1, reaction.getListOfProducts())):
            for one in side:
                change[ids.index(one.getSpecies()), k] += sign * one.getStoichiometry()
    change[[one.getBoundaryCondition() for one in species]] = 0

    def scope(time, amounts):
        values = constants | dict(zip(ids, amounts), time=time, exp=np.exp)
        for name, rule in rules:
            values[name] = eval(rule, values)
        return values

    def rates(time, amounts):
        values = scope(time, amounts)
        for reaction, law in zip(reaction_ids, laws):
            values[reaction] = eval(law, values)
        return change @ [values[reaction] for reaction in reaction_ids]

    events = {constants[e.getTrigger().getMath().getRightChild().getName()]: e for e in model.getListOfEvents()}
    now, amounts, found = 0, [one.getInitialConcentration() for one in species], []
    for stop in sorted({*times, *events}):
        if stop > now:
            amounts = solve_ivp(rates, (now, stop), amounts, "LSODA", rtol=1e-9, atol=1e-13).y[:, -1]
        now, values = stop, scope(stop, amounts)
        for assignment in events[stop].getListOfEventAssignments() if stop in events else []:
            name = assignment.getVariable()
            holder, key = (amounts, ids.index(name)) if name in ids else (constants, name)
            holder[key] = eval(formula(assignment), values)
        found += [scope(now, amounts)] * (stop in times)
    return {name: np.array([values[name] for values in found]) for name in [*ids, *dict(rules)]}


@every_case
def test_the_file_is_valid_and_gives_our_yields(case):
    times, ours = exported(case)
    theirs = simulated("model.xml", times)
    for name, values in ours.items():
        assert theirs[name] == pytest.approx(values, abs=1e-6), name


def test_one_dimer_gives_the_closed_form_in_the_time_of_the_runs():
    # Four monomers are seen for 50 frames, in which their 12 ordered pairs give one dimer, and then two for 49.
    runs = write_runs("runs", [[[0, 1, 2, 3]] * 50 + [[0, 0, 2, 3]] * 50])
    mmsm("build", runs, "--volume", 8, "--frame-time", 5, "--estimator", "mass-action", "-o", "model")
    mmsm("sbml", "model", "--concentration", 3, "--show", "n1,n1,n2", "-o", "model.xml")
    constant = 4 / (50 * 12 + 49 * 2) / 5
    times = np.array([0, 100, 1e4])
    found = simulated("model.xml", times)
    assert found["yield_n1"] == pytest.approx(1 / (1 + 2 * constant * 3 * times), rel=1e-6)
    assert found["n2"] == pytest.approx(3 * found["yield_n2"] / 2)
    assert "which is 0.5 subunits per unit volume" in Path("model.xml").read_text()


def test_what_cannot_be_written_is_refused_and_leaves_no_file(model):
    assert "SBML needs a mass-action model" in refusal("sbml", model, "-o", "model.xml")
    build("counted")
    assert "concentration" in refusal("sbml", "model", "--concentration", 0, "-o", "model.xml")
    assert "one value" in refusal("sbml", "model", "--concentration", "1,2", "-o", "model.xml", status=2)
    assert "capsid" in refusal("sbml", "model", "--show", "capsid", "-o", "model.xml")
    assert "absent" in refusal("sbml", "model", "-o", "absent/model.xml")
    assert not Path("model.xml").exists()
