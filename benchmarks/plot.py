"""Draws the docs' plot of quality over time."""

import matplotlib.pyplot as plt
import numpy as np

from benchmarks.instances import HERE, Instance
from goulot import Schedule


def quality_over_time(runs: dict[Instance, Schedule], peer: dict[str, float]) -> None:
    moments = np.geomspace(0.01, 2, 120)

    def curve(instance: Instance) -> list[float]:
        history = runs[instance].history or []
        reached = np.searchsorted([step.seconds for step in history], moments).clip(1) - 1
        return [instance.percent_above_best(history[i].value) for i in reached]

    figure, axes = plt.subplots(figsize=(7, 3.6), layout="constrained")
    for size, theirs in peer.items():
        curves = [curve(instance) for instance in runs if instance.size == size]
        (line,) = axes.semilogx(moments, np.mean(curves, axis=0), label=size)
        axes.plot(2, theirs, "x", color=line.get_color())
    axes.plot([], "x", color="grey", label="peer at 2 s")
    axes.set(xlabel="seconds", ylabel="mean % above best known", ylim=(0, 3))
    axes.set_xticks([0.01, 0.1, 1, 2], ["0.01", "0.1", "1", "2"])
    axes.spines[["top", "right"]].set_visible(False)
    axes.legend(frameon=False, ncols=5, loc="upper right", columnspacing=1)
    figure.savefig(HERE.parent / "docs" / "quality-over-time.png", dpi=110)
