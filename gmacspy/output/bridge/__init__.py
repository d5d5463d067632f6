"""What a bridge shows: `steps` has its tables and its text for the console, and `sections` its page."""
