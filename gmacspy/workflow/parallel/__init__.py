"""Running many fits.

`tasks` describes one fit and `outcomes` what is kept of it. `processes` and `cluster` run the tasks, and `ledger`
remembers those that have finished.
"""
