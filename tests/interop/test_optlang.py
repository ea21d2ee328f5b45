"""optlang and cobra, beside GLPK."""

import pickle
from importlib.resources import files

import cobra
import optlang
import pytest
import sympy
from cobra import flux_analysis
from cobra.medium import minimal_medium
from numpy.testing import assert_allclose

from pathfollow_cli.interop import optlang as ours


@pytest.fixture(scope="module")
def textbook():
    return cobra.io.read_sbml_model(str(files("cobra") / "data/textbook.xml.gz"))


@pytest.fixture
def pair(textbook):
    model, peer = textbook.copy(), textbook.copy()
    model.solver, peer.solver = ours, "glpk"
    return model, peer


def test_flux_balance_and_its_parsimonious_form(pair, capfd):
    found, expected = (model.optimize() for model in pair)
    assert_allclose(found.objective_value, expected.objective_value, 1e-9)
    assert_allclose(found.shadow_prices["glc__D_e"], expected.shadow_prices["glc__D_e"], 1e-9)
    assert_allclose(found.reduced_costs["EX_glc__D_e"], expected.reduced_costs["EX_glc__D_e"], 1e-9)
    assert_allclose(*(flux_analysis.pfba(model).fluxes for model in pair), atol=1e-7)
    assert_allclose(pair[0].slim_optimize(), expected.objective_value, 1e-9)
    assert capfd.readouterr().out == ""


def test_flux_variability_restarts(pair):
    ranges = (
        flux_analysis.flux_variability_analysis(model, fraction_of_optimum=0.9, processes=1)
        for model in pair
    )
    assert_allclose(*ranges, atol=1e-6)
    assert pair[0].solver.problem.info.iterations == 0


@pytest.mark.filterwarnings("ignore:Solver status is 'infeasible'")
def test_knock_outs(pair):
    tables = [flux_analysis.single_gene_deletion(model, processes=1) for model in pair]
    found, expected = (table.set_index(table.ids.map(min)).sort_index() for table in tables)
    assert_allclose(found.growth, expected.growth, atol=1e-7)
    assert "infeasible" in set(found.status)
    pair[0].reactions.EX_glc__D_e.knock_out()
    assert pair[0].optimize().status == "infeasible"


def test_copies_names_and_a_quadratic_adjustment(textbook):
    model = textbook.copy()
    model.solver = "pathfollow"
    wild = flux_analysis.pfba(model)
    twin = pickle.loads(pickle.dumps(model.copy()))
    assert twin.solver.interface is ours
    twin.reactions.PFK.id = "renamed"
    twin.reactions.renamed.knock_out()
    assert_allclose(twin.slim_optimize(), 0.704037, 1e-6)
    model.reactions.PFK.knock_out()
    assert 0 < flux_analysis.moma(model, wild, linear=False).fluxes["Biomass_Ecoli_core"] < 0.704


def test_each_kind_of_edit_is_seen():
    x, y = ours.Variable("x", lb=0, ub=4), ours.Variable("y", lb=0)
    row, model = ours.Constraint(3 * x + 2 * y, ub=18), ours.Model()
    model.add(row)
    model.objective = ours.Objective(3 * x + y + 1, direction="max")

    def value():
        assert model.optimize() == "optimal"
        return model.objective.value

    assert value() == 16
    x.ub = 2
    assert value() == 13
    row.ub = 20
    assert value() == 14
    row.set_linear_coefficients({y: 1})
    assert value() == 21
    model.objective.set_linear_coefficients({x: 5})
    assert value() == 25
    model.add(cap := ours.Constraint(y, ub=1))
    assert (value(), cap.dual, x.dual) == (12, 1, 5)
    model.remove([cap, x])
    assert value() == 21


def small():
    """The optimum is x = 4, y = 3, worth 16."""
    x, y = ours.Variable("x", 0, 4), ours.Variable("y", lb=0)
    model, objective = ours.Model(name="small"), ours.Objective(3 * x + y + 1, direction="min")
    objective.direction = "max"
    model.add(ours.Constraint(3 * x + 2 * y, ub=18, name="row"))
    model.objective = objective
    return model, x, y


def optimum(model):
    assert model.optimize() == "optimal"
    return pytest.approx(model.objective.value)


def test_arithmetic_in_place_reaches_the_solver():
    model, x, y = small()
    objective, row = model.objective, model.constraints["row"]
    assert (x.dual, row.dual, optimum(model)) == (None, None, 16)
    objective += x
    assert optimum(model) == 20
    objective *= 2
    assert optimum(model) == 40
    row -= y + 2
    assert optimum(model) == 50
    row /= 2
    assert optimum(model) == 90


def test_an_objective_keeps_its_constant_and_its_edits():
    model, x, y = small()
    objective = model.objective
    objective.set_linear_coefficients({x: 5})
    model.objective = ours.Objective(y)
    model.objective = objective
    assert optimum(model) == 24


def test_a_copy_is_whole_and_leaves_the_answer():
    model, x, _ = small()
    model.configuration.lp_method = "simplex"
    model.optimize()
    twin = pickle.loads(pickle.dumps(model))
    assert (x.primal, twin.variables["x"].primal, twin.name) == (4, 4, "small")
    assert twin.to_json()["variables"] == model.to_json()["variables"]
    assert pickle.loads(pickle.dumps(twin.configuration)).lp_method == "simplex"
    twin.remove(row := twin.constraints["row"])
    twin.add(row)
    assert optimum(twin) == 16


def test_a_context_on_a_copy_and_a_change_of_solver(pair):
    model = pair[0].copy()
    growth = model.slim_optimize()
    flux = model.reactions.PFK.flux
    model.reactions.PFK.id = "renamed"
    assert model.reactions.renamed.flux == flux
    with model:
        model.remove_reactions([model.reactions.renamed])
        assert_allclose(model.slim_optimize(), 0.704037, 1e-6)
    assert_allclose(model.slim_optimize(), growth, 1e-9)
    model.solver = "glpk"
    assert model.solver.configuration.timeout is None
    assert_allclose(model.slim_optimize(), growth, 1e-9)


def test_cycles_are_removed_as_with_glpk(pair):
    assert_allclose(*(flux_analysis.loopless_solution(model).fluxes for model in pair), atol=1e-7)


@pytest.mark.parametrize(
    "term",
    [
        lambda x, y: sympy.sin(y),
        lambda x, y: 2 * x * abs(x),
        lambda x, y: sympy.Max(x, y),
        lambda x, y: x * x * y,
        lambda x, y: x / y,
        lambda x, y: 2**x,
        lambda x, y: x * sympy.Symbol("price"),
    ],
)
def test_a_term_that_is_not_understood_is_refused(term):
    model, x, y = small()
    row, objective, odd = model.constraints["row"], model.objective, term(x, y)
    for attempt in (
        lambda: ours.Objective(x**2 + odd),
        lambda: ours.Objective(odd, sloppy=True),
        lambda: setattr(model, "objective", optlang.interface.Objective(x**2 + odd)),
        lambda: objective.__iadd__(odd),
        lambda: ours.Constraint(odd, ub=1),
        lambda: ours.Constraint(odd, ub=1, sloppy=True),
        lambda: row.__iadd__(odd),
        lambda: row.__imul__(x),
    ):
        with pytest.raises(ValueError, match="is not linear"):
            attempt()
    assert optimum(model) == 16


@pytest.mark.parametrize("sloppy", [False, True])
def test_constants_count_in_any_form(sloppy):
    model, x, y = small()
    pi, root = (optlang.symbolics.sympify(each) for each in (sympy.pi, sympy.sqrt(2)))
    model.objective = ours.Objective(pi * (x + 1) + y, direction="max", sloppy=sloppy)
    model.add(ours.Constraint(2 * root * (y + 1), ub=32**0.5, sloppy=sloppy))
    assert optimum(model) == 5 * float(pi) + 1
    model.add(ours.Constraint(x - x + 5, lb=4, sloppy=sloppy))
    assert model.optimize() == "optimal"
    model.add(ours.Constraint(x - x + 5, ub=4, sloppy=sloppy))
    assert model.optimize() == "infeasible"


def test_types_change_between_solves():
    model, x, y = small()
    model.constraints.row.ub = 17
    for kind, value in (("continuous", 15.5), ("integer", 15), ("binary", 14)):
        y.type = kind
        assert (model.optimize(), model.objective.value) == ("optimal", value)
    with pytest.raises(ValueError, match="integer problems"):
        _ = x.dual
    x.ub = 3.5
    assert (model.optimize(), x.primal) == ("optimal", 3.5)
    model.remove(y)
    assert (model.optimize(), x.dual) == ("optimal", 3)
    with pytest.raises(ValueError, match="semicontinuous"):
        ours.Variable("s", 1, 2, type="semicontinuous")


def test_an_indicator_outlasts_copies_and_edits():
    model, x, y = small()
    on = ours.Variable("on", type="binary")
    model.add(first := ours.Constraint(x, ub=0, indicator_variable=on, name="first"))
    model.add(ours.Constraint(y, ub=0, indicator_variable=on, active_when=0))
    model.update()
    first.name, on.name = "renamed", "switch"
    for each in (model, ours.Model.clone(model), pickle.loads(pickle.dumps(model))):
        assert (each.optimize(), each.objective.value) == ("optimal", 13)
        assert each.constraints.renamed.indicator_variable is each.variables.switch
    first -= y
    assert (model.optimize(), model.objective.value) == ("optimal", pytest.approx(15.4))
    model.remove(first)
    assert (model.optimize(), model.objective.value) == ("optimal", 16)
    model.remove(on)
    with pytest.raises(ValueError, match="switch, which is no binary"):
        model.optimize()


def test_cobra_with_integers(pair):
    sizes = [len(minimal_medium(model, 0.8, minimize_components=True)) for model in pair]
    assert sizes[0] == sizes[1]
    for model in pair:
        flux_analysis.add_loopless(model)
    assert_allclose(*(model.optimize().objective_value for model in pair), 1e-6)
