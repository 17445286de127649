"""The equations of a family, and the proof that they are all."""
