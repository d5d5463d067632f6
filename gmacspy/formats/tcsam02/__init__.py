"""Reading the files of TCSAM02 into `config.tcsam02`. `loading.py` finds them, and each kind has a module."""
