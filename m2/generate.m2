-- Stage 1: the equations H that make P/D an eigenfunction of a family of ODEs.
-- Usage: M2 --script generate.m2 [STUDY.json]
load "./common.m2";
study := first argumentsOr {papers "study"};

R := ringOn stringsIn(study, "variables");
T := R(monoid[apply(stringsIn(study, "state"), getSymbol)]);
read := key -> polynomials(T, stringsIn(study, key));

-- The derivative along the flow.
field := read "field";
flow := f -> sum(gens T, field, (x, rate) -> diff(x, f) * rate);

-- (P/D)' = lambda P/D, times D^2, must vanish in every coefficient.
equations := (lambda, P, D) -> (
    residual := D * flow P - P * flow D - lambda * P * D;
    apply(terms residual, leadCoefficient));
ansatz := transpose {read "eigenvalues", read "numerators", read "denominators"};
H := flatten apply(ansatz, entry -> equations toSequence entry);

writeText("{\"variables\": " | stringList gens R | ",\n \"generators\": " | stringList H | "}");
