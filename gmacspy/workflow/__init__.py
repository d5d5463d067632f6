"""What a user asks for, with one module for each request.

Nothing here prints, and nothing is written unless the caller names a folder.
"""
