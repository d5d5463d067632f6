"""The reports that the original writes, in its own layout."""
