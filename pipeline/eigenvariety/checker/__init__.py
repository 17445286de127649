"""All of `verify`. It imports only FLINT and the standard library; docs/verify.md has the proof."""
