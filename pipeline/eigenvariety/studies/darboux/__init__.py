"""The Darboux polynomials of a family at every value of its parameters, by a tree of cases."""
