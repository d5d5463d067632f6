"""Changing the user's own input files, so that everything but the change stays as it was written.

`text_file` changes words and adds rows in a file's bytes. `stated` reads the files through their layouts once more, so
that each number in a config knows the word that stated it. `update` makes one change to both the config and the files.
"""
