"""Closed forms: each module is one method, which may decline."""
