"""gmacspy: the GMACS crab assessment model in Python."""
