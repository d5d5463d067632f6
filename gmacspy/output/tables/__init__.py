"""The CSV and JSON files that gmacspy adds to the original's."""
