"""Components, points and singular loci of a variety."""
