"""The audit of the paper: its printed values, verdicts on its claims, and certificates."""
