"""From an ODE family and an ansatz to the variety of the ODEs that have an eigenfunction."""
