"""Builds the certificates that the checker reads."""
