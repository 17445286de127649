"""The classical series of polynomial systems, as (variables, generators) in plain text."""

from itertools import combinations, product

System = tuple[list[str], list[str]]


def cyclic(size: int) -> System:
    """The cyclic roots in ``size`` variables."""
    names = [f"x{index}" for index in range(size)]
    sums = [
        " + ".join(
            "*".join(names[(start + step) % size] for step in range(length))
            for start in range(size)
        )
        for length in range(1, size)
    ]
    return names, [*sums, "*".join(names) + " - 1"]


def katsura(size: int) -> System:
    """Katsura's magnetism problem, in ``size + 1`` variables and with 2^size solutions."""
    names = [f"x{index}" for index in range(size + 1)]
    span = range(-size, size + 1)
    quadrics = [
        " + ".join(f"x{abs(i)}*x{abs(m - i)}" for i in span if abs(m - i) <= size) + f" - x{m}"
        for m in range(size)
    ]
    return names, [" + ".join(f"x{abs(i)}" for i in span) + " - 1", *quadrics]


def eco(size: int) -> System:
    """Morgan's economics problem in ``size`` variables."""
    names = [f"x{index}" for index in range(1, size + 1)]
    products = [
        f"(x{k}" + "".join(f" + x{i}*x{i + k}" for i in range(1, size - k)) + f")*x{size} - {k}"
        for k in range(1, size)
    ]
    return names, [*products, " + ".join(names[:-1]) + " + 1"]


def noon(size: int) -> System:
    """Noonburg's neural network in ``size`` variables."""
    names = [f"x{index}" for index in range(size)]
    return names, [
        f"10*{x}*({' + '.join(f'{y}^2' for y in names if y != x)}) - 11*{x} + 10" for x in names
    ]


def reimer(size: int) -> System:
    """Reimer's alternating power sums in ``size`` variables."""
    names = [f"x{index}" for index in range(size)]
    return names, [
        "-1 " + " ".join(f"{'+-'[index % 2]} 2*{x}^{power}" for index, x in enumerate(names))
        for power in range(2, size + 2)
    ]


def two_by_two(rows: int, columns: int, sign: str = "-", adjacent: bool = False) -> list[str]:
    """The 2x2 minors of a generic matrix, or with the sign + its permanents."""
    return [
        f"x{i}_{k}*x{j}_{m} {sign} x{i}_{m}*x{j}_{k}"
        for i, j in combinations(range(rows), 2)
        for k, m in combinations(range(columns), 2)
        if not adjacent or j - i == m - k == 1
    ]


def _entries(size: int, letter: str = "x") -> list[str]:
    return [f"{letter}{i}_{j}" for i, j in product(range(size), repeat=2)]


def minors(size: int) -> System:
    """The 2x2 minors of a square matrix."""
    return _entries(size), two_by_two(size, size)


def permanents(size: int) -> System:
    """The 2x2 permanents of a square matrix."""
    return _entries(size), two_by_two(size, size, "+")


def commuting(size: int) -> System:
    """The pairs of square matrices that commute."""
    return _entries(size) + _entries(size, "y"), [
        " + ".join(f"x{i}_{k}*y{k}_{j} - y{i}_{k}*x{k}_{j}" for k in range(size))
        for i, j in product(range(size), repeat=2)
    ]


def system(name: str) -> System:
    """The system with a name such as ``katsura-7``."""
    series, size = name.split("-")
    makers = (cyclic, katsura, eco, noon, reimer, minors, permanents, commuting)
    return {f.__name__: f for f in makers}[series](int(size))
