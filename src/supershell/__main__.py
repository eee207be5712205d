"""`python -m supershell` is the command."""

from supershell.cli import main

if __name__ == "__main__":
    main()
