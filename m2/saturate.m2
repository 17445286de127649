-- Stage 2: remove the solutions on which all the given polynomials vanish.
-- Usage: M2 --script saturate.m2 [IDEAL.json POLYNOMIAL...]
-- The paper saturates H by lam, the result by c0 c1 c2, and that result by d0 d1 d2.
load "./common.m2";
given := argumentsOr {papers "H", "lam"};

I := readIdeal first given;
R := ring I;
trivial := polynomials(R, drop(given, 1));

-- The same as saturate(I, v) for a homogeneous I, by Bayer's method: with v as the last variable,
-- divide a Groebner basis by powers of v. A basis in one order gives the Hilbert series, with
-- which one in another order is several times quicker to find.
series := basis' -> poincare monomialIdeal apply(basis', leadMonomial);
saturateByVariable := v -> (
    S := QQ(monoid[append(delete(v, gens R), v)]);
    known := match("\"groebner\"", get first given);
    hint := if known then series polynomials(R, stringsIn(first given, "groebner"));
    divided := first divideByVariable(gens gb(sub(I, S), Hilbert => hint), last gens S);
    J := ideal sub(divided, R);
    gb(J, Hilbert => series flatten entries divided);
    J);

writeIdeal(
    if all(trivial, f -> f == 0) then ideal 1_R
    else if #trivial == 1 and member(first trivial, gens R) and isHomogeneous I and I != 0
    then saturateByVariable first trivial
    else saturate(I, ideal trivial));
