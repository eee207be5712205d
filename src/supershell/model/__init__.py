"""Orbitals, their notation, models and ensembles: plain data, no algorithms."""
