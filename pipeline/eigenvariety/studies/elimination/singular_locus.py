"""The singular locus of each component: X, for Q (Section 4.1 and Appendix B.2 of the paper)."""

import logging
from collections.abc import Sequence
from pathlib import Path

from eigenvariety.backends import load_backend
from eigenvariety.studies.elimination.decomposition import dimensions, write_by_name
from eigenvariety.studies.elimination.records import NamedPrimes, SingularLoci, SingularLocus

_log = logging.getLogger(__name__)


def singular(*, primes: Path, backend: str, loci: Path, named: Sequence[Path] = ()) -> str:
    """The job that writes X for Q and X2 for Q2. A linear space is smooth."""
    found = []
    for prime in NamedPrimes.read(primes).components:
        if prime.degree > 1:
            _log.info("singular locus of %s", prime.name)
            locus = load_backend(backend).singular_locus(prime.ideal())
            name = prime.name.replace("Q", "X")
            found.append(SingularLocus.of(locus, name=name, singular_locus_of=prime.name))
    SingularLoci(tuple(found)).write(loci)
    write_by_name(found, named)
    return f"singular loci: {dimensions(found)}"
