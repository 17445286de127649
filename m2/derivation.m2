-- Which planar quadratic ODEs have a Koopman eigenfunction that is a ratio of two linear forms?
-- The derivation of Morrison and Petrovic, arXiv 2605.06950, Section 2.3 and Appendix B.
-- Usage: load "m2/derivation.m2". It leaves the ideals H, E, L, Q and X defined.

summarize = (name, I) -> (
    << name << ": " << numgens I << " generators, of degrees " << unique sort flatten degrees I;
    << endl << flush;);

-- 1. The ODE (x', y') = (f, g) has the eigenfunction P/D if (P/D)' = lam P/D. Times D^2, that is a
-- polynomial identity in x and y, and its coefficients generate H.
R = QQ[lam, c0, c1, c2, d0, d1, d2, a1, a2, a3, a4, a5, b1, b2, b3, b4, b5];
T = R[x, y];
f = a1*x + a2*y + a3*x^2 + a4*x*y + a5*y^2;
g = b1*x + b2*y + b3*x^2 + b4*x*y + b5*y^2;
P = c0 + c1*x + c2*y;
D = d0 + d1*x + d2*y;
flow = u -> diff(x, u) * f + diff(y, u) * g;
H = ideal apply(terms(D * flow P - P * flow D - lam * P * D), leadCoefficient);
summarize("H", H);

-- Whether a power of u takes each of the polynomials into the ideal with the Groebner basis G.
absorbs = (G, u, polys) -> (
    rest := polys % G;
    for exponent from 1 to 6 when rest != 0 do rest = (u * rest) % G;
    rest == 0);

-- The same as saturate(I, ideal vs) for a homogeneous I, but quicker. With v = last vs as the last
-- variable, dividing a basis by powers of v gives I : v^infinity (Bayer's method). It contains the
-- saturation, and equals it if a power of each other variable takes it into I, which is asserted.
-- Each result keeps its Hilbert series, which spares the next basis most of its work.
saturation = (I, vs) -> (
    M := QQ(monoid[append(delete(last vs, gens R), last vs)]);
    G := gb(sub(I, M), Hilbert => if I.cache#?"series" then I.cache#"series");
    divided := first divideByVariable(gens G, last gens M);
    series := poincare monomialIdeal leadTerm divided;
    generated := mingens gb(ideal divided, Hilbert => series);
    assert all(drop(vs, -1), v -> absorbs(G, sub(v, M), generated));
    J := ideal sub(generated, R);
    J.cache#"series" = series;
    J);

-- 2. Remove the trivial solutions: those with lam = 0, then P = 0, then D = 0.
I1 = saturation(H, {lam});         summarize("saturated by lam", I1);
I2 = saturation(I1, {c0, c1, c2}); summarize("saturated by c", I2);
I3 = saturation(I2, {d0, d1, d2}); summarize("saturated by d", I3);

-- 3. Eliminate the unknowns of the eigenfunction, which leaves the conditions on the ODE alone.
E = eliminate({lam, c0, c1, c2, d0, d1, d2}, I3);
S = QQ[a1, a2, a3, a4, a5, b1, b2, b3, b4, b5];
E = trim sub(E, S);
summarize("E", E);

-- 4. E has two components: a linear space L, and Q of codimension 2.
primes = apply(decompose E, trim);
L = first select(primes, C -> degree C == 1);
Q = first select(primes, C -> degree C > 1);
assert(intersect(L, Q) == E);
summarize("L", L);
summarize("Q", Q);

-- 5. The paper's X is where the Jacobian of Q vanishes. Q is singular where its rank is below 2,
-- and that is the same set: each equation of X has a power in the ideal of those minors.
X = trim intersect decompose(Q + minors(1, jacobian Q));
singularPoints = gb(Q + minors(codim Q, jacobian Q));
assert all(X_*, u -> absorbs(singularPoints, u, u));
summarize("X", X);
