-- Stage 4: the irreducible components over Q. For the paper's E, they are L and Q.
-- Usage: M2 --script decompose.m2 [IDEAL.json]
load "./common.m2";

components' := decompose readIdeal first argumentsOr {papers "E"};

writeText("{\"components\": [\n" | demark(",\n", apply(components', idealText)) | "]}");
