-- What the scripts of this folder share: their arguments, and reading and writing ideal files.
--
-- An ideal file is JSON with the lists "variables" and "generators". Each script prints one, so the
-- scripts chain. With `--output FILE` first, the result goes there and progress is printed instead.
-- Without arguments, a script does its stage of the paper's derivation, from results/linear.
-- The variables must be names that Macaulay2 leaves free: not pi, ii or zeta.

givenArguments = drop(scriptCommandLine, 1);
outputFile = null;
if #givenArguments > 1 and givenArguments#0 == "--output" then (
    outputFile = givenArguments#1;
    givenArguments = drop(givenArguments, 2);
    gbTrace = 3);

scriptFolder = currentFileDirectory;
papers = name -> scriptFolder | "../results/linear/" | name | ".json";
argumentsOr = default -> if #givenArguments > 0 then givenArguments else default;

-- The first list of strings under a key. The JSON package takes minutes on files of this size.
stringsIn = (file, key) -> (
    pieces := separate("\"", get file);
    start := position(0 .. #pieces - 2, i -> odd i and pieces#i == key and match("^ *:", pieces#(i+1)));
    if start === null then error(file | " has no list named " | key);
    next := start + 1;
    while not match("\\]", pieces#next) list pieces#(next + 1) do next = next + 2);

ringOn = names -> (R := QQ(monoid[apply(names, getSymbol)]); use R; R);
polynomials = (R, texts) -> (use R; apply(texts, text -> promote(value text, R)));
idealOf = (R, polys) -> if #polys == 0 then ideal 0_R else ideal polys;
readInto = (R, file) -> idealOf(R, polynomials(R, stringsIn(file, "generators")));
readIdeal = file -> readInto(ringOn stringsIn(file, "variables"), file);

-- The elements of I that are free of the given variables, in the ring of the others.
eliminated = (I, unwanted) -> (
    kept := select(gens ring I, v -> not member(v, unwanted));
    sub(eliminate(unwanted, I), QQ(monoid[apply(kept, baseName)])));

stringList = items -> "[" | demark(",\n  ", apply(items, item -> "\"" | toString item | "\"")) | "]";

-- The unit ideal has dimension -1 and degree 0. "generator_degrees" are those of a minimal set of
-- generators, and are left out if the ideal is not homogeneous.
idealText = I -> (
    reduced := apply(flatten entries gens gb I, f -> f / leadCoefficient f);
    initial := monomialIdeal idealOf(ring I, apply(reduced, leadMonomial));
    graded := all(reduced, isHomogeneous);
    minimal := if not graded then reduced
        else flatten entries mingens gb(if isHomogeneous I then I else ideal reduced);
    concatenate(
        "{\"variables\": ", replace("\n ", "", stringList gens ring I),
        ",\n \"dimension\": ", toString dim initial,
        ",\n \"degree\": ", toString(if initial == 1 then 0 else degree initial),
        if graded then (",\n \"generator_degrees\": [",
            demark(", ", apply(sort apply(minimal, f -> first degree f), toString)), "]"),
        ",\n \"generators\": ", stringList minimal,
        ",\n \"groebner\": ", stringList reduced, "}"));

writeText = text -> if outputFile === null then stdio << text << endl else outputFile << text << endl << close;
writeIdeal = I -> writeText idealText I;
