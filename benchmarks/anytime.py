"""What more time buys, beside CP-SAT, as a table and a plot."""

from pathlib import Path
from statistics import mean

import matplotlib.pyplot as plt

from benchmarks.peer_cache import peer_outcome
from benchmarks.protocol import excess, heading, parser, problems, row, run

INSTANCES = ["ta12", "ta13", "ta22", "ta23", "ta32", "ta33", "ta42", "ta43"]


def main() -> None:
    flags = parser(__doc__)
    flags.add_argument("--limits", type=float, nargs="+", default=[0.1, 0.3, 1, 3, 10])
    flags.add_argument("--plot", type=Path, default=Path("docs/images/anytime.svg"))
    arguments = flags.parse_args()
    common, shops = (arguments.threads, arguments.seed), list(problems(INSTANCES, arguments.data))
    peers = [peer_outcome(problem, max(arguments.limits), *common) for _, problem in shops]
    curves: dict[str, dict[float, float]] = {"HPTS": {}, "CP-SAT": {}}
    heading("Seconds", *curves)
    for limit in arguments.limits:
        # HPTS plans for its limit, so each point is a run. CP-SAT's points come from its longest.
        ours = [run(problem, limit, *common).value for _, problem in shops]
        theirs = [min((m for at, m in peer.history if at <= limit), default=None) for peer in peers]
        for curve, makespans in zip(curves.values(), (ours, theirs), strict=True):
            if None not in makespans:
                curve[limit] = mean(
                    excess(i, m) for (i, _), m in zip(shops, makespans, strict=True)
                )
        row(f"{limit:g}", *(f"{c[limit]:.2f}" if limit in c else None for c in curves.values()))
    plot(curves, arguments.plot)


def plot(curves: dict[str, dict[float, float]], path: Path) -> None:
    plt.rcParams["svg.fonttype"] = "none"
    figure, axes = plt.subplots(figsize=(7, 3.6), layout="constrained")
    for name, curve in curves.items():
        axes.loglog(list(curve), list(curve.values()), marker="o", label=name)
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_formatter("{x:g}")
    axes.set(xlabel="seconds", ylabel="mean % above the best known", title=", ".join(INSTANCES))
    axes.grid(alpha=0.3)
    axes.legend()
    figure.savefig(path, metadata={"Date": None, "Creator": None})


if __name__ == "__main__":
    main()
