"""`python -m gmacspy`, for where the scripts that pip installs are not on the PATH."""

from gmacspy.cli import main

if __name__ == "__main__":
    main()
