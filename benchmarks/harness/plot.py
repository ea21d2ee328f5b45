"""The performance profile of Dolan and Moré (Mathematical Programming 91, 2002)."""

from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

# Okabe and Ito's colours, which colour-blind readers can tell apart, and a dash for print.
STYLES = {
    "pathfollow": ("pathfollow", "#000000", "-"),
    "pathfollow-simplex": ("pathfollow simplex", "#000000", "--"),
    "ipx": ("HiGHS IPX", "#0072B2", "-"),
    "hipo": ("HiGHS HiPO", "#D55E00", "-"),
    "simplex": ("HiGHS simplex", "#009E73", "--"),
    "clp": ("Clp barrier", "#CC79A7", "-."),
    "clarabel": ("Clarabel", "#E69F00", ":"),
    "piqp": ("PIQP", "#56B4E9", "-."),
    "highs": ("HiGHS", "#0072B2", "--"),
}


def performance_profile(scores, solvers, title, path):
    """For each τ, the share of models that a solver solves within τ times the best time."""
    ratios = {solver: [] for solver in solvers}
    for row in scores.values():
        times = {solver: row[solver].seconds for solver in solvers if not row[solver].failure}
        for solver, seconds in times.items():
            ratios[solver].append(seconds / min(times.values()))
    right = 1.25 * max([2, *(ratio for each in ratios.values() for ratio in each)])

    figure = Figure(figsize=(7, 4.2), layout="constrained")
    axes = figure.subplots()
    for solver in solvers:
        label, colour, dash = STYLES[solver]
        steps = [1, *sorted(ratios[solver]), right]
        shares = [sum(ratio <= step for ratio in ratios[solver]) / len(scores) for step in steps]
        axes.step(steps, shares, dash, where="post", color=colour, label=label)
    axes.set_xscale("log", base=2)
    axes.set(xlim=(1, right), ylim=(-0.02, 1.02), title=title)
    axes.set(xlabel="time, as a multiple of the fastest solver's", ylabel="models solved")
    axes.xaxis.set_major_formatter("{x:g}")
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    axes.grid(alpha=0.3)
    figure.legend(loc="outside right center", frameon=False)
    figure.savefig(path, dpi=150)
