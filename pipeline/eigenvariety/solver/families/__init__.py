"""The families of the shipped studies that a system lies in."""
