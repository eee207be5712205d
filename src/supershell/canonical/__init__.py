"""Statistics at a fixed number of electrons. Everything inside is in units of kT."""
