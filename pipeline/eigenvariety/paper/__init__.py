"""The paper itself: its printed values, its formulas and examples, and verdicts on its claims."""
