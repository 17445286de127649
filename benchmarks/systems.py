"""The classical series of polynomial systems, as (variables, generators) in plain text."""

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
        " ".join(f"{'+-'[index % 2]} 2*{x}^{power}" for index, x in enumerate(names)) + " - 1"
        for power in range(2, size + 2)
    ]


def system(name: str) -> System:
    """The system with a name such as ``katsura-7``."""
    series, size = name.split("-")
    return {f.__name__: f for f in (cyclic, katsura, eco, noon, reimer)}[series](int(size))
