"""PNML, as the standard has it and as editors write it."""
