"""The compiled loops. Each works on float and on complex arrays, and has its reverse sweep beside it."""
