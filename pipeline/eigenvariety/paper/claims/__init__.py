"""A computed verdict, with evidence, on each checkable statement of the paper."""
