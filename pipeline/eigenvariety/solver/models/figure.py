"""The figure of a model: the state in time, and the orbit in its first two coordinates."""

import numpy as np
from flint import fmpq
from matplotlib.figure import Figure

from eigenvariety.solver.answer import Answer
from eigenvariety.solver.models.arrays import in_numbers, natural_end, orbit_values
from eigenvariety.solver.models.start import Started

SAMPLES = 401


def model_panels(answer: Answer) -> Figure:
    names = answer.problem.system.state
    simple = [str(fmpq(1, k + 2)) for k in range(len(names))]
    special = in_numbers(answer, simple if answer.problem.given.is_general else None, None)
    problem = Started.of(special)
    end = float(answer.state.time) if answer.state else natural_end(problem)
    times = np.linspace(float(problem.start[problem.model.time]), end, SAMPLES)
    states, is_planar = orbit_values(answer, special, times), len(names) > 1
    figure = Figure(figsize=(5 + 4.5 * is_planar, 4.2), layout="constrained")
    in_time = figure.add_subplot(
        1, 1 + is_planar, 1, xlabel=str(answer.t), title="Numerical solution"
    )
    lines = [in_time.plot(times, row)[0] for row in states]
    in_time.legend(lines[:10], names[:10], frameon=False)
    if is_planar:
        plane = figure.add_subplot(1, 2, 2, xlabel=names[0], ylabel=names[1], title="Orbit")
        plane.plot(*states[:2], marker="o", markevery=[0])
    start = ", ".join(str(problem.start[x]) for x in problem.model.state)
    figure.suptitle(f"From ({', '.join(names)}) = ({start})", fontsize=10)
    return figure
