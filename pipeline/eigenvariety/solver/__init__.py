"""One ODE: its eigenfunctions, its closed form and its escape times."""
