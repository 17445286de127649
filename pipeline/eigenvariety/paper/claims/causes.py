"""The findings by cause, from the greatest consequence to the least."""

from eigenvariety.paper.claims.record import Cause

CAUSES = (
    Cause(
        "Two statements hold for almost every system, not for every one",
        "Elimination gives the closure of a set, and the closure adds systems that have too few "
        "eigenfunctions. This changes the wording of the main result, but not its families.",
        ("guarantee-if", "corollary-if"),
    ),
    Cause(
        "Constant terms are removed by moving an equilibrium to the origin",
        "The change of variables in Appendix A needs replacing. It matters to anyone who applies "
        "the method to a system with constant terms. Nothing else in the paper uses it.",
        ("appendix-A-shift", "appendix-A-normal-form"),
    ),
    Cause(
        "The general formulas need their conditions",
        "They are right wherever they are defined and do not degenerate. Some solvable systems "
        "lie outside that range.",
        ("parametrisation-of-X", "eigenpairs-on-L", "eigenpairs-on-X"),
    ),
    Cause(
        "Two passages leave the linear family aside",
        "Section 5 treats that family, so the classification is not affected.",
        ("appendix-C-completeness", "two-only-at-singular-points"),
    ),
    Cause(
        "Misprints",
        "None of them changes a result.",
        (
            "appendix-C-N1",
            "Q-in-section-4",
            "singular-criterion",
            "seven-polynomials",
            "omega-expansion",
        ),
    ),
)
