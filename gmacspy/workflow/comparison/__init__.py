"""Comparing two assessments by meaning, and building the assessments that lie between them.

    sides      brings the two into one release, with the fixed values of their pins
    matching   decides which fleets and series are the same in both, and names them
    outline    restates an assessment without what is only layout: positions, block numbers, unused values
    pairing    lays two outlines over each other, and leaves a fork wherever they differ
    changes    gathers the forks into named changes, which `wording` puts into sentences
    assembly   takes one branch of each fork, and makes an assessment of the result
    pair       does all this for two assessments
    as_written compares the inputs of TCSAM02 and of the catch-survey model, which need no outline

An outline is made of the config's own dataclasses, and `pairing` goes through all their fields. So a field that is
added to the config is compared, reported and bridged without any change here. Only an outline can declare a value
unused, and tests/workflow/test_diff.py checks that no result then depends on it.
"""
