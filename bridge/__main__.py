"""`python -m bridge` is the `sandpile` command."""

from bridge.cli import main

if __name__ == "__main__":
    main()
