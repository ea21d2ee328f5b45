import pytest

from pathfollow_cli.options import CHAPTER_METHODS
from pathfollow_cli.path.chapter.arcs import ShortStep
from pathfollow_cli.path.chapter.form import ChapterForm

IDENTITIES = {"rho_step", "sigma_step", "gamma_step"}
BOUNDS = {"gamma_bound", "rho_theorem", "sigma_theorem", "gamma_theorem"}


def check(pathfollow, model, method, *flags):
    return pathfollow("solve", model, "--json", "--check-theory", "--method", method, *flags)


def failed(run):
    assert (run.code, run.answer["theory"]["passed"]) == (1, False)
    return {found["name"] for found in run.answer["theory"]["checks"] if found["failures"]}


@pytest.mark.parametrize("method", CHAPTER_METHODS)
@pytest.mark.parametrize(("limit", "code"), [(100, 0), (3, 5)])
def test_the_theory_holds_at_every_step(pathfollow, method, limit, code):
    run = check(pathfollow, "bakery.mps", method, "--max-iter", limit)
    theory, steps = run.answer["theory"], run.answer["iterations"]
    names = IDENTITIES | BOUNDS if method == "short-step" else IDENTITIES
    counts = {found["name"]: found["count"] for found in theory["checks"]}
    assert (run.code, theory["passed"]) == (code, True)
    assert counts == dict.fromkeys(names, steps) | {"gap_bound": 1}
    assert run.err.count("  ok\n") == steps


def test_row_exchanges_take_over_where_the_normal_equations_fail(pathfollow, models):
    afiro = models / "netlib/afiro.mps.gz"
    assert "rho_step" in failed(check(pathfollow, afiro, "textbook", "--linear-solver=cholesky"))
    run = check(pathfollow, afiro, "textbook")
    assert (run.code, "augmented system" in run.err) == (0, True)


@pytest.mark.parametrize("method", CHAPTER_METHODS)
@pytest.mark.parametrize(("part", "name"), [("s", "rho_step"), ("z", "sigma_step")])
def test_a_corrupted_direction_fails(pathfollow, monkeypatch, method, part, name):
    linearize = ChapterForm.linearize

    def corrupted(form, state):
        def direction(change):
            true = newton(change)
            return true.replace(**{part: 1.001 * getattr(true, part)})

        newton = linearize(form, state)
        return direction

    monkeypatch.setattr(ChapterForm, "linearize", corrupted)
    run = check(pathfollow, "bakery.mps", method)
    assert failed(run) - BOUNDS == {name, "gamma_step"}
    assert "FAIL" in run.err
    assert f"{name} at iteration 0" in check(pathfollow, "bakery.mps", method, "-q").err


def test_steps_that_go_nowhere_break_the_bounds(pathfollow, monkeypatch):
    arc = ShortStep.arc

    def idle(rule, state, newton):
        true = arc(rule, state, newton)
        return true._replace(terms=[true.terms[0].moved(true.terms[0], -1, -1)])

    monkeypatch.setattr(ShortStep, "arc", idle)
    run = check(pathfollow, "bakery.mps", "short-step", "--max-iter=100")
    assert failed(run) >= {"rho_theorem", "sigma_theorem", "gamma_theorem"}


def test_understated_measures_break_the_gap_bound(pathfollow, monkeypatch):
    measure = ChapterForm.measure
    monkeypatch.setattr(ChapterForm, "measure", lambda *a: measure(*a)._replace(gamma=0.0))
    assert failed(check(pathfollow, "bakery.mps", "textbook")) == {"gap_bound"}
