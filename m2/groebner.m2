-- The reduced grevlex basis of an ideal, its dimension, degree and minimal generators.
-- Usage: M2 --script groebner.m2 [IDEAL.json]
load "./common.m2";

writeIdeal readIdeal first argumentsOr {papers "E"};
