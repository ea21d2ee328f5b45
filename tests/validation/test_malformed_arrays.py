"""Whatever arrays a caller passes, the outcome is a result, a ValueError or a TypeError.

`make test-checked` runs this with bounds checks on, where a stray index is an IndexError.
"""

import io
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pytest
import scipy.sparse as sp
from numpy.testing import assert_array_equal

import pathfollow_cli as pf
from pathfollow_cli.formats.tables.matrices import read_square, read_vector
from pathfollow_cli.solution import CrossedBounds, Farkas, Ray

DENSE = np.array([[4.0, 1, 0, 0], [1, 3, 0, 1], [0, 0, 2, 0], [0, 1, 0, 5]])
ONES = np.ones(4)
MODEL = pf.Model(-ONES, DENSE, row_upper=1)
FORMATS = ("csc", "csr", "coo", "bsr", "dia", "lil", "dok")
WILD_INDICES = (-1, 4, 50_000_000, 2**31 - 1, -(2**31), 2**32, 2**32 + 1)

TAKERS_OF_MATRICES = {
    "A": lambda A: pf.solve(pf.Model(-ONES, A, row_upper=1)),
    "Q": lambda Q: pf.solve(pf.Model(-ONES, Q=Q)),
    "replace": lambda A: pf.solve(replace(MODEL, A=A)),
    "A_ub": lambda A: pf.linprog(-ONES, A_ub=A, b_ub=ONES),
    "A_eq": lambda A: pf.linprog(-ONES, A_eq=A, b_eq=ONES),
    "lcp": lambda M: pf.lcp(M, -ONES),
    "l1": lambda A: pf.l1(A, ONES),
}
TAKERS_OF_VECTORS = {
    "c": lambda v: pf.solve(pf.Model(v, DENSE, row_upper=1)),
    **{
        key: lambda v, key=key: pf.solve(replace(MODEL, **{key: v}))
        for key in ("row_lower", "row_upper", "lower", "upper", "constant")
    },
    "row_names": lambda v: pf.write(replace(MODEL, row_names=v), "m.lp"),
    "column_names": lambda v: pf.write(replace(MODEL, column_names=v), "m.mps"),
    "linprog c": lambda v: pf.linprog(v, DENSE, ONES),
    "b_ub": lambda v: pf.linprog(-ONES, DENSE, v),
    "b_eq": lambda v: pf.linprog(-ONES, A_eq=DENSE, b_eq=v),
    "bounds": lambda v: pf.linprog(-ONES, DENSE, ONES, bounds=v),
    "q": lambda v: pf.lcp(DENSE, v),
    "b": lambda v: pf.l1(DENSE, v),
}
TAKERS_OF_SOLUTIONS = {
    "solve": lambda model, solution: pf.solve(model, start=solution),
    "stopped": lambda model, solution: pf.solve(model, pf.Options(time_limit=1e-9), start=solution),
    "verify": pf.verify,
    "exactly": lambda model, solution: pf.verify(model, solution, exact=True),
    "write_basis": lambda model, solution: pf.write_basis(model, solution, "m.bas"),
    "write_csv": lambda model, solution: pf.write_csv(model, solution, "m.csv"),
}
TAKERS_OF_MODELS = TAKERS_OF_SOLUTIONS | {
    "cold": lambda model, _: pf.solve(model),
    "explain": lambda model, _: pf.explain(model),
    "write": lambda model, _: pf.write(model, "m.mps"),
}


def each_of(takers):
    return pytest.mark.parametrize("take", takers.values(), ids=takers)


@pytest.fixture(autouse=True)
def workplace(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def pick(rng, choices):
    return choices[rng.integers(len(choices))]


def with_entry(rng, array, value, kind):
    changed = np.array(array, kind)
    changed.flat[rng.integers(changed.size)] = value
    return changed


def variants(rng, array):
    """Arrays like this one. Most are malformed, and some are only stored in an unusual way."""
    yield from (None, 1.0, "text", {}, [], [[1], [1, 2]], object(), sp.csr_array(DENSE))
    yield from (array[:-1], array[:0], array[None], array[..., None], array[::-1], array.tolist())
    yield from (np.concatenate([array, array]), np.array(array.flat[0]), array.astype(str))
    yield from (array.astype(array.dtype.newbyteorder()), np.repeat(array, 2, axis=0)[::2])
    yield np.broadcast_to(array, array.shape)
    yield np.ma.masked_array(array, with_entry(rng, np.zeros(array.shape), True, bool))
    yield from (with_entry(rng, array, value, object) for value in (None, "x", 10**400))
    if array.dtype.kind in "if":
        yield from (with_entry(rng, array, value, float) for value in (np.nan, np.inf, -np.inf))
        yield from (with_entry(rng, array, 1j, complex), with_entry(rng, array, 0.5, np.float32))
    if array.dtype.kind == "i":
        yield from (with_entry(rng, array, index, np.int64) for index in WILD_INDICES)
        yield from (with_entry(rng, array, index, np.int32) for index in (-1, 0, 3, 4, 10**7))


def sparse(format):
    kind = getattr(sp, f"{format}_array")
    return kind(DENSE, blocksize=(2, 2)) if format == "bsr" else kind(DENSE)


def damaged(rng, format):
    """Matrices whose arrays were replaced after SciPy had built them."""
    for part in ("data", "indices", "indptr", "offsets", "row", "col"):
        if format not in ("lil", "dok") and hasattr(sound := sparse(format), part):
            for variant in variants(rng, getattr(sound, part)):
                A = sparse(format)
                if part in ("row", "col"):
                    A.coords = (variant, A.col) if part == "row" else (A.row, variant)
                else:
                    setattr(A, part, variant)
                yield A
    for value in (*WILD_INDICES, 0.5, None, "x", [], np.nan):
        if format == "lil":
            for part in ("rows", "data"):
                getattr(A := sparse(format), part)[0][-1] = value
                yield A
                getattr(A := sparse(format), part)[rng.integers(4)] = value
                yield A
        elif format == "dok" and value != []:
            for key, entry in (((value, 0), 1.0), ((0, 2), value), (value, 1.0)):
                A = sparse(format)
                with suppress(IndexError, TypeError, ValueError):
                    A.setdefault(key, entry)
                yield A


def count_refusals(take, inputs):
    """Any other exception fails the test."""
    count = 0
    for each in inputs:
        try:
            take(each)
        except (ValueError, TypeError):
            count += 1
    return count


@each_of(TAKERS_OF_MATRICES)
@pytest.mark.parametrize("format", FORMATS)
def test_damaged_sparse_matrices(rng, take, format):
    take(sparse(format))
    assert count_refusals(take, damaged(rng, format)) > 0


@each_of(TAKERS_OF_MATRICES)
@pytest.mark.parametrize("kind", [sp.csc_array, sp.csr_array, sp.csc_matrix, sp.csr_matrix])
@pytest.mark.parametrize("index", WILD_INDICES)
def test_an_index_out_of_range_is_named(take, kind, index):
    with pytest.raises(ValueError, match=f"{index} in indices is outside the range 0 to 3"):
        take(kind((ONES, [0, 1, 2, index], np.arange(5)), shape=(4, 4)))


@each_of(TAKERS_OF_MATRICES)
def test_dense_matrices(rng, take):
    assert count_refusals(take, variants(rng, DENSE)) > 10


@each_of(TAKERS_OF_VECTORS)
def test_vectors(rng, take):
    assert count_refusals(take, variants(rng, ONES)) > 10


@pytest.mark.parametrize("format", FORMATS)
def test_a_sound_matrix_keeps_its_entries(format):
    assert_array_equal(pf.Model(ONES, sparse(format)).A.toarray(), DENSE)


def test_indices_that_were_unsorted_or_repeated_after_scipy_looked():
    A = sp.csc_array(DENSE)
    assert A.has_canonical_format
    model = pf.Model(-ONES, A, row_upper=1)
    A.indices[:5] = [1, 0, 3, 3, 0]
    assert pf.solve(model).objective == pf.solve(replace(model, A=A.toarray())).objective


@each_of(TAKERS_OF_MODELS)
@pytest.mark.parametrize(
    ("path", "value"),
    [
        *((f"{M}.{part}", v) for M in "AQ" for part in ("indices", "indptr") for v in (-1, 10**7)),
        *((path, np.nan) for path in ("A.data", "Q.data", "c", "lower", "row_upper")),
        ("c", np.inf),
    ],
)
def test_a_model_that_was_written_to(rng, take, path, value):
    model = pf.Model(-ONES, DENSE, row_upper=1, Q=DENSE if path[0] == "Q" else None)
    solution, array = pf.solve(model), model
    for name in path.split("."):
        array = getattr(array, name)
    array[rng.integers(len(array))] = value
    with pytest.raises(ValueError, match=r"NaN|is not a valid csc matrix"):
        take(model, solution)


def test_a_callback_that_writes_to_the_model_does_not_reach_the_solve():
    model = pf.Model(-ONES, DENSE, row_upper=1, row_names=list("abcd"))

    def spoil(_):
        model.A.indices[:], model.c[:], model.row_upper[:] = 10**7, np.nan, np.nan
        model.row_names.clear()

    solution = pf.solve(model, pf.Options(presolve=False), callback=spoil)
    assert (model.row_names, solution.row_names) == ([], list("abcd"))
    assert solution.objective == pytest.approx(pf.solve(MODEL).objective)


def damaged_solutions(rng):
    """Each is made by a call, as a constructor may refuse its parts."""
    vertex = pf.solve(MODEL, pf.Options(ranging=True))
    point = replace(vertex, basis=None, ranges=None)
    for sound in (vertex, point):
        for key in ("x", "duals", "activities", "reduced_costs", "row_names", "column_names"):
            for v in variants(rng, np.array(list(getattr(sound, key)))):
                yield lambda sound=sound, key=key, v=v: replace(sound, **{key: v})
    for v in variants(rng, vertex.basis.columns):
        yield lambda v=v: replace(vertex, basis=pf.Basis(v, vertex.basis.rows))
        yield lambda v=v: replace(vertex, basis=pf.Basis(vertex.basis.columns, v))
        yield lambda v=v: replace(vertex, basis=v)
    for _ in range(20):
        words = rng.choice(["basic", "lower", "upper", "zero"], (2, 4))
        yield lambda words=words: replace(vertex, basis=pf.Basis(*words))
    for v in variants(rng, vertex.ranges.costs):
        yield lambda v=v: replace(vertex, ranges=pf.Ranges(v, vertex.ranges.rows))
    exact = pf.solve(MODEL, pf.Options(exact=True))
    for v in variants(rng, ONES):
        yield lambda v=v: pf.Solution(pf.Status.INFEASIBLE, certificate=Farkas(v))
        yield lambda v=v: pf.Solution(pf.Status.UNBOUNDED, x=0 * ONES, certificate=Ray(v))
        yield lambda v=v: replace(exact, exact=replace(exact.exact, x=v))
    for v in variants(rng, np.arange(4)):
        yield lambda v=v: pf.Solution("infeasible", certificate=CrossedBounds(v, ()))
        yield lambda v=v: replace(exact, exact=replace(exact.exact, duals=v))
        yield lambda v=v: replace(vertex, objective=v)


@each_of(TAKERS_OF_SOLUTIONS)
def test_damaged_solutions(rng, take):
    assert count_refusals(lambda make: take(MODEL, make()), damaged_solutions(rng)) > 10


@pytest.mark.parametrize("word", ["Basic", "b", "basics", "at_lower", "", 1, None])
def test_an_unknown_status(word):
    with pytest.raises(ValueError, match=r"unknown status .* in rows\[1\]"):
        pf.Basis(["basic"], ["upper", word])


def test_a_basis_that_was_written_to():
    solution = pf.solve(MODEL)
    solution.basis.rows[0] = "loose"
    for start in (solution, solution.basis):
        with pytest.raises(ValueError, match="unknown status 'loose'"):
            pf.solve(MODEL, start=start)
    assert "unknown status 'loose'" in pf.verify(MODEL, solution).fault


def archive(**parts):
    np.savez(file := io.BytesIO(), **parts)
    return io.BytesIO(file.getvalue())


def parts_of(A):
    sp.save_npz(file := io.BytesIO(), A)
    return dict(np.load(io.BytesIO(file.getvalue())))


@pytest.mark.parametrize("format", ["csc", "csr", "coo", "bsr", "dia"])
@pytest.mark.parametrize(
    "take",
    [lambda file: pf.lcp(read_square(file), -ONES), lambda file: read_vector(file, 4)],
    ids=["M", "q"],
)
def test_damaged_archives(rng, format, take):
    parts = parts_of(sparse(format))
    files = [
        archive(**parts | {key: variant})
        for key in sorted(parts.keys() - {"format", "_is_array"})
        for variant in variants(rng, parts[key])
        if isinstance(variant, np.ndarray)
    ]
    assert count_refusals(take, files) > len(files) / 2


@pytest.mark.parametrize("index", [*WILD_INDICES, 0.5])
@pytest.mark.parametrize("format", ["csc", "csr", "coo", "bsr"])
def test_an_archive_with_a_wild_index(rng, format, index):
    parts = parts_of(sparse(format))
    key = next(key for key in ("indices", "row", "coords") if key in parts)
    with pytest.raises(pf.InputError):
        read_square(archive(**parts | {key: with_entry(rng, parts[key], index, type(index))}))
