"""What holds only in the plane: the extactic search, equilibria, most closed forms, traps."""
