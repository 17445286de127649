-- The intersection of ideals in the same variables. It joins the saturations by c0, c1 and c2
-- into the saturation by all three, and the cells into E.
-- Usage: M2 --script intersect.m2 [IDEAL.json...]
load "./common.m2";
files := argumentsOr {papers "L", papers "Q"};

R := ringOn stringsIn(first files, "variables");
-- Testing containment is much cheaper than intersecting, and often enough.
meet := (I, J) -> if isSubset(I, J) then I else if isSubset(J, I) then J else intersect(I, J);

writeIdeal fold(meet, apply(files, file -> readInto(R, file)));
