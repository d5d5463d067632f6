"""Each function gives the charts of one topic for a list of runs. What the runs share by name is drawn in one panel."""
