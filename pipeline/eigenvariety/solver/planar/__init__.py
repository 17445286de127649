"""What is proved only in the plane: centres, traps for orbits, and further closed forms."""
