"""An incidence matrix as a net."""
