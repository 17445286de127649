-- Stage 5: the radical ideal of the singular points of a variety. For the paper's Q, it is X.
-- Usage: M2 --script singular.m2 [IDEAL.json]
-- The built-in singularLocus misses the singular points of components of lower dimension.
load "./common.m2";

I := readIdeal first argumentsOr {papers "Q"};

hasPowerIn := (f, J) -> (
    remainder' := f % J;
    for exponent from 2 to 6 when remainder' != 0 do remainder' = (f * remainder') % J;
    remainder' == 0);

-- The components of the singular set of a prime P, where its Jacobian has rank below codim P.
-- Decomposing that ideal J can take minutes, so first try the points where the Jacobian is zero.
-- They lie in V(J); if each of their equations has a power in J, they are all of it.
singularComponents := P -> (
    if all(P_*, f -> first degree f <= 1) then return {};
    J := P + minors(codim P, jacobian P);
    candidates := decompose(P + minors(1, jacobian P));
    if #candidates > 0 and all((intersect candidates)_*, f -> hasPowerIn(f, J))
    then candidates else decompose J);

-- A point is singular if it is so on one component, or if it lies on two.
primes := apply(decompose I, trim);
pieces := join(
    flatten apply(primes, singularComponents),
    flatten apply(subsets(primes, 2), pair -> decompose(pair#0 + pair#1)));

writeIdeal(if #pieces == 0 then ideal 1_(ring I) else intersect pieces);
