-- Stage 2: remove the solutions on which all the given polynomials vanish.
-- Usage: M2 --script saturate.m2 [IDEAL.json POLYNOMIAL...]
-- The paper saturates H by lam, the result by c0 c1 c2, and that result by d0 d1 d2.
load(currentFileDirectory | "common.m2");
given := argumentsOr {papers "H", "lam"};

I := readIdeal first given;
trivial := idealOf(ring I, polynomials(ring I, drop(given, 1)));

writeIdeal(if trivial == 0 then ideal 1_(ring I) else saturate(I, trivial));
