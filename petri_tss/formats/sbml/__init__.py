"""SBML, Levels 1 to 3, with the flux bounds of the fbc package."""
