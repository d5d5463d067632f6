"""From results to files: the original's reports, ADMB's files, tidy tables and the HTML pages.

Only `folder` writes to the disk. The other modules give the contents of files, by name.
"""
