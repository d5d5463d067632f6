"""All the files of one TCSAM02 model."""

from dataclasses import dataclass

from gmacspy.config.tcsam02.configuration import Configuration
from gmacspy.config.tcsam02.data import Datasets
from gmacspy.config.tcsam02.options import Options
from gmacspy.config.tcsam02.parameters import Parameters


@dataclass(frozen=True)
class Tcsam02:
    configuration: Configuration
    datasets: Datasets
    options: Options
    parameters: Parameters
