"""`python -m solvency`, for where the command is not on the path."""

from solvency.cli import main

if __name__ == "__main__":
    main()
