"""Checks of what the input means, once it has been read.

What the original stops on, crashes on or cannot make a number of is an error. What it runs on with is a warning, so
that existing folders keep working.
"""
