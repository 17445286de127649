-- Stage 3: eliminate the eigenfunction's unknowns, leaving the conditions on the ODE alone.
-- Usage: M2 --script eliminate.m2 [IDEAL.json VARIABLE...]
load "./common.m2";
given := argumentsOr {papers "sat_d", "lam", "c0", "c1", "c2", "d0", "d1", "d2"};

I := readIdeal first given;

writeIdeal eliminated(I, polynomials(ring I, drop(given, 1)));
