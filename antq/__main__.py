"""``python -m antq``."""

from antq.cli.main import main

if __name__ == "__main__":
    main()
