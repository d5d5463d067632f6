"""The three-stage catch-survey model that assessed St Matthew blue king crab in 2011 and 2015, before GMACS did."""
