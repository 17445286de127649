"""From the normal forms of an eigenfunction to candidates that cover the variety."""
