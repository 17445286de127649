"""What the user sees: sympy expressions, text, JSON and figures."""
