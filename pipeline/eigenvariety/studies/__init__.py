"""Studies: which members of a family of ODEs have eigenfunctions of a given shape."""
