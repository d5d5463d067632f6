"""The diagnostics that go to review. Each plans some fits, has them run, and turns their outcomes into tables.

`tasks` describes one fit, `pools` and `cluster` run many, and `ledger` remembers those that have finished.
"""
