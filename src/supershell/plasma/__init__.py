"""Charge states and tables: where the atom meets the statistics."""
