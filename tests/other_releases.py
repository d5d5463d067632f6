"""The made-up stocks under the arithmetic of other releases."""

from dataclasses import replace

import numpy as np
from made_up_stocks import at_reference, changed, load

from gmacspy.formats import releases
from gmacspy.model.engine import Model
from gmacspy.model.oddities import oddities
from gmacspy.model.table import parameter_table


class Variant:
    """A stock with parts changed, such as {"control.growth.0.kind": 9}, at the parameters of the unchanged one."""

    def __init__(self, name, release="2.20.34", changes=None):
        self.assessment = replace(load(name), release=releases.release(release))
        for path, value in (changes or {}).items():
            self.assessment = changed(self.assessment, path, value)
        plain, x = at_reference(name)
        known, table = dict(zip(plain.labels, x, strict=True)), parameter_table(self.assessment)
        labels = Model(self.assessment).labels
        self.x = np.array([known.get(label, start) for label, start in zip(labels, table.start, strict=True)])
        self.model = Model(self.assessment, self.x)
        self.state = self.model.evaluate(self.x)

    def warns(self, words):
        return any(words in note.message for note in oddities(self.assessment))
