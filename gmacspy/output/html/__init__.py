"""The HTML pages, such as those of `gmacspy report` and `gmacspy compare`.

`figures/` and `tables` describe what to show for a list of runs, as plain data. `drawing/` turns a chart into a
picture, and `page` fills the template; only these two need the extra `report`.
"""
