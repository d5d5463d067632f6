"""The control file of GMACS from 2019 to 2.10, read into today's configs. It is never written.

The data, projection and settings files of those releases grew into today's, and `formats.layouts` describes them.
"""
