"""The average atom and the isolated atom. Everything inside is in atomic units."""
