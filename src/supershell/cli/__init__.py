"""The command: argument parsing and display only."""
