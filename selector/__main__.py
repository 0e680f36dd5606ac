"""Runs the command line as `python -m selector`."""

from selector.cli import main

if __name__ == "__main__":
    main()
