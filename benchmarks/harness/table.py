"""The report, in Markdown that also reads well as plain text."""

from statistics import geometric_mean

from .scores import shifted_mean

OURS = "pathfollow"
BARRIERS = ("ipx", "hipo")
RIVALS = (*BARRIERS, "simplex")
# The most that our figure may be, as a multiple of the rival's. The first three are set for
# whole processes on large models, the last for warm solves of Netlib.
MEAN_TARGET, WORST_TARGET, MEMORY_TARGET, WARM_TARGET = 0.33, 1.5, 1.0, 0.4
# The first two for whole processes with a basis; and our simplex method's mean, beside HiGHS's.
BASIS_TARGET, WORST_BASIS_TARGET, SIMPLEX_TARGET = 0.24, 1.3, 1.5
# The same for warm solves of quadratic programs, beside PIQP.
QUADRATIC_TARGET = 0.7
MEGABYTE = 2**20


def markdown(headings, rows):
    """A table whose first column is set to the left and the others to the right."""
    lines = [[str(cell) for cell in line] for line in (headings, *rows)]
    first, *others = widths = [max(3, *map(len, column)) for column in zip(*lines, strict=True)]
    lines.insert(1, ["-" * first, *("-" * (width - 1) + ":" for width in others)])
    return "\n".join(
        "| " + " | ".join([line[0].ljust(first), *map(str.rjust, line[1:], widths[1:])]) + " |"
        for line in lines
    )


def report(scores, solvers, shift, *, warm, basis=False, target=None):
    """`scores` holds every one of the solvers for each model. `target` is for the mean time."""
    failures = [
        f"- {solver} on {model}: {row[solver].failure}"
        for solver in solvers
        for model, row in scores.items()
        if row[solver].failure
    ]
    hedged = [f"{s} on {model}" for s in solvers for model, row in scores.items() if row[s].hedged]
    unchecked = [model for model, row in scores.items() if not row[solvers[0]].checked]
    parts = [
        f"Seconds / iterations{'' if warm else ' / peak MB'}:",
        _models(scores, solvers),
        "Failures:\n\n" + "\n".join(failures) if failures else "",
        f"Not called optimal, but right and so counted: {', '.join(hedged)}." if hedged else "",
        f"Unchecked, with no known answer and no majority: {', '.join(unchecked)}."
        if unchecked
        else "",
        f"Geometric means. Time is shifted by {shift:g} s, with a failure counted at the limit; "
        "iterations are over the solved models.",
        _means(scores, solvers, shift),
        _ratios(scores, solvers, shift, warm, basis, target),
    ]
    return "\n\n".join(filter(None, parts))


def _cell(score):
    seconds = "failed" if score.failure else f"{score.seconds:.4f}"
    iterations = "-" if score.iterations is None else score.iterations
    memory = f" / {score.peak_bytes / MEGABYTE:4.0f}" if score.peak_bytes else ""
    return f"{seconds} / {iterations:>3}{memory}"


def _rivals(solvers):
    return [rival for rival in RIVALS if rival in solvers] if OURS in solvers else []


def _ratio(row, rivals):
    return row[OURS].seconds / min(row[rival].seconds for rival in rivals)


def _models(scores, solvers):
    rivals = _rivals(solvers)
    rows = [
        [model, *(_cell(row[solver]) for solver in solvers)]
        + ([f"{_ratio(row, rivals):.2f}"] if rivals else [])
        for model, row in scores.items()
    ]
    return markdown(["model", *solvers] + (["ratio"] if rivals else []), rows)


def _mean_seconds(scores, solver, shift):
    return shifted_mean((row[solver].seconds for row in scores.values()), shift)


def _mean_peak(scores, solver):
    peaks = [row[solver].peak_bytes for row in scores.values()]
    return geometric_mean(peaks) if all(peaks) else None


def _means(scores, solvers, shift):
    rows = []
    for solver in solvers:
        solved = [row[solver] for row in scores.values() if not row[solver].failure]
        peak = _mean_peak(scores, solver)
        rows.append(
            [
                solver,
                f"{len(solved)} of {len(scores)}",
                f"{_mean_seconds(scores, solver, shift):.4f}",
                f"{geometric_mean(max(s.iterations, 1) for s in solved):.1f}" if solved else "-",
                f"{peak / MEGABYTE:.0f}" if peak else "-",
            ]
        )
    return markdown(["solver", "solved", "seconds", "iterations", "peak MB"], rows)


def _ratios(scores, solvers, shift, warm, basis, target):
    rows = _path_ratios(scores, _rivals(solvers), shift, warm, basis, target)
    if {"pathfollow-simplex", "simplex"} <= set(solvers):
        ours, theirs = (_mean_seconds(scores, s, shift) for s in ("pathfollow-simplex", "simplex"))
        rows.append(("mean time of its simplex, to simplex", ours / theirs, SIMPLEX_TARGET))
    if {OURS, "piqp"} <= set(solvers):
        both = {
            m: row for m, row in scores.items() if not (row[OURS].failure or row["piqp"].failure)
        }
        for label, subset, most in (
            ("mean time", scores, QUADRATIC_TARGET),
            (f"mean time on the {len(both)} that both solve", both, None),
        ):
            if subset:
                ours, theirs = (_mean_seconds(subset, s, shift) for s in (OURS, "piqp"))
                rows.append((f"{label}, to piqp", ours / theirs, most))
    cells = [[label, f"{ratio:.2f}", verdict(ratio, most)] for label, ratio, most in rows]
    return markdown([OURS, "ratio", "target"], cells) if rows else ""


def _path_ratios(scores, rivals, shift, warm, basis, target):
    if not rivals:
        return []

    def mean_ratio(label, subset):
        rival = min(rivals, key=lambda rival: _mean_seconds(subset, rival, shift))
        ratio = _mean_seconds(subset, OURS, shift) / _mean_seconds(subset, rival, shift)
        return f"{label}, to {rival}", ratio

    targets = (BASIS_TARGET, None) if basis else (MEAN_TARGET, WARM_TARGET)
    rows = [(*mean_ratio("mean time", scores), target or targets[warm])]
    # A rival's failure costs it the whole limit, which flatters us: show the ratio without them.
    common = {m: r for m, r in scores.items() if not any(r[s].failure for s in (OURS, *rivals))}
    if 0 < len(common) < len(scores):
        rows.append((*mean_ratio(f"mean time on the {len(common)} that all solve", common), None))
    if alike := [rival for rival in rivals if basis or rival in BARRIERS]:
        worst = max(scores, key=lambda model: _ratio(scores[model], alike))
        label = f"worst time ({worst}), to the faster there of {' and '.join(alike)}"
        most = None if warm else WORST_BASIS_TARGET if basis else WORST_TARGET
        rows.append((label, _ratio(scores[worst], alike), most))
    if "hipo" in rivals and not warm:
        memory = {m: row[OURS].peak_bytes / row["hipo"].peak_bytes for m, row in scores.items()}
        worst = max(memory, key=memory.get)
        rows.append(("mean peak memory, to hipo", geometric_mean(memory.values()), MEMORY_TARGET))
        rows.append((f"worst peak memory ({worst}), to hipo", memory[worst], None))
    return rows


def verdict(ratio, most):
    return "" if most is None else f"at most {most:g}: {'met' if ratio <= most else 'MISSED'}"
