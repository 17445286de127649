"""The containment order of the families, as a graph and as a picture."""

import io
from collections.abc import Sequence

import matplotlib
import networkx as nx
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from eigenvariety.formats.families import FamilyRecord, Relation

_KINDS = {
    (True, False): ("#cfe2f7", "component"),
    (False, True): ("#fde3b8", "solvable"),
    (True, True): ("#cdebc9", "both"),
}


def containment_order(
    families: Sequence[FamilyRecord], relations: Sequence[Relation]
) -> nx.DiGraph:
    """An edge from each family to each smallest one that holds it."""
    graph = nx.DiGraph()
    graph.add_nodes_from(family.name for family in families)
    graph.add_edges_from((r.inner, r.outer) for r in relations if r.verdict == "inside")
    order = nx.DiGraph()
    order.add_nodes_from((f.name, {"dimension": f.dimension}) for f in families)
    order.add_edges_from(sorted(nx.transitive_reduction(graph).edges))
    return order


def draw(
    one: Sequence[FamilyRecord], two: Sequence[FamilyRecord], relations: Sequence[Relation]
) -> str:
    """The Hasse diagram as SVG, with the components on the right."""
    order = containment_order([*one, *two], relations)
    singles, doubles = ([family.name for family in group] for group in (one, two))
    positions = _layout(order, singles)
    rows = max(len(singles), len(order) - len(singles))
    with matplotlib.rc_context({"svg.hashsalt": "eigenvariety", "svg.fonttype": "none"}):
        figure = Figure(figsize=(6, 0.5 * rows + 0.8))
        axes = figure.add_axes(
            (0, 0.5 / figure.get_figheight(), 1, 1 - 0.5 / figure.get_figheight())
        )
        nx.draw_networkx(
            order,
            positions,
            ax=axes,
            node_color=[_KINDS[name in singles, name in doubles][0] for name in order],
            node_size=700,
            edgecolors="#444444",
            edge_color="#777777",
            font_size=10,
        )
        for name, (column, height) in positions.items():
            place, side = (1.1, "left") if column else (-0.1, "right")
            text = f"dimension {order.nodes[name]['dimension']}"
            axes.text(place, height, text, ha=side, va="center", fontsize=9)
        axes.set(xlim=(-0.45, 1.45), ylim=(1, 0), frame_on=False)
        keys = [Patch(facecolor=colour, label=label) for colour, label in _KINDS.values()]
        figure.legend(handles=keys, loc="lower center", ncols=3, frameon=False)
        image = io.StringIO()
        figure.savefig(image, format="svg", metadata={"Date": None, "Creator": None})
    return image.getvalue()


def _layout(order: nx.DiGraph, components: Sequence[str]) -> dict[str, tuple[int, float]]:
    """Two columns, so that no edge passes behind a node; each family is near those that hold it."""

    def column(names: Sequence[str], place: int) -> dict[str, tuple[int, float]]:
        return {name: (place, (row + 0.5) / len(names)) for row, name in enumerate(names)}

    right = column(components, 1)

    def height(name: str) -> float:
        heights = [right[outer][1] for outer in order.successors(name) if outer in right]
        return sum(heights) / max(len(heights), 1)

    return right | column(sorted((name for name in order if name not in right), key=height), 0)
