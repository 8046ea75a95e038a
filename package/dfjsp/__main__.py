"""`python -m dfjsp` is the `dfjsp` command."""

from .interface.main import main

if __name__ == "__main__":
    main()
