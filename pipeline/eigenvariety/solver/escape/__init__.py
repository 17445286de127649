"""Verdicts on escape in any number of variables: from poles, from growth, and on a line."""
