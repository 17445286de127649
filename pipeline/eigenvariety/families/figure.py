"""The containment order of the families, as a graph and as a picture."""

import io
from collections.abc import Sequence
from typing import Any

import matplotlib
import networkx as nx
from matplotlib.figure import Figure
from matplotlib.patches import Patch

Document = dict[str, Any]

_KINDS = {
    (True, False): ("#cfe2f7", "component"),
    (False, True): ("#fde3b8", "two eigenfunctions"),
    (True, True): ("#cdebc9", "both"),
}


def containment_order(families: Sequence[Document], relations: Sequence[Document]) -> nx.DiGraph:
    """An edge from each family to each smallest one that holds it."""
    graph = nx.DiGraph()
    graph.add_nodes_from(family["name"] for family in families)
    graph.add_edges_from((r["inner"], r["outer"]) for r in relations if r["verdict"] == "inside")
    order = nx.DiGraph()
    order.add_nodes_from((f["name"], {"dimension": f["dimension"]}) for f in families)
    order.add_edges_from(sorted(nx.transitive_reduction(graph).edges))
    return order


def draw(one: Sequence[Document], two: Sequence[Document], relations: Sequence[Document]) -> str:
    """The Hasse diagram as SVG, with a row for each dimension."""
    order = containment_order([*one, *two], relations)
    positions = _layout(order)
    singles, doubles = ({family["name"] for family in group} for group in (one, two))
    colours = [_KINDS[name in singles, name in doubles][0] for name in order]
    rows = sorted({row for _, row in positions.values()})
    with matplotlib.rc_context({"svg.hashsalt": "eigenvariety", "svg.fonttype": "none"}):
        figure = Figure(figsize=(8, 1.2 * len(rows) + 0.8))
        axes = figure.add_axes((0.08, 0.1, 0.9, 0.88))
        nx.draw_networkx(
            order, positions, ax=axes, node_color=colours, node_size=750, edgecolors="#444444",
            edge_color="#777777", font_size=10, arrowsize=9, hide_ticks=False,
        )  # fmt: skip
        axes.set(xticks=[], yticks=rows, ylabel="dimension", frame_on=False)
        axes.set(xlim=(0, 1), ylim=(rows[0] - 0.35, rows[-1] + 0.35))
        axes.tick_params(length=0)
        keys = [Patch(facecolor=colour, label=label) for colour, label in _KINDS.values()]
        figure.legend(handles=keys, loc="lower center", ncols=3, frameon=False)
        text = io.StringIO()
        figure.savefig(text, format="svg", metadata={"Date": None, "Creator": None})
    return text.getvalue()


def _layout(order: nx.DiGraph) -> dict[str, tuple[float, int]]:
    """Row by row from the top, each family near those that hold it."""
    positions: dict[str, tuple[float, int]] = {}
    dimensions = nx.get_node_attributes(order, "dimension")

    def above(name: str) -> float:
        places = [positions[outer][0] for outer in order.successors(name) if outer in positions]
        return sum(places) / len(places) if places else 1.0

    for row in sorted(set(dimensions.values()), reverse=True):
        names = sorted((name for name in order if dimensions[name] == row), key=above)
        # The top rows start further right, which leaves a lane for the long edges to the first.
        margin = 0.3 if len(positions) == 1 and len(order) > 4 else 0.0
        for place, name in enumerate(names):
            across = (place + 0.5) / len(names) if positions else 0.16
            positions[name] = (margin + (1 - margin) * across, row)
    return positions
