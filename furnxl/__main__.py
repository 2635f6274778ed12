"""`python -m furnxl`, for where the `furnxl` command is not on the path."""

from furnxl.cli import main

if __name__ == "__main__":
    main()
