"""The model configuration file (MCI): the years, sizes and fleets."""

from dataclasses import dataclass, field

from gmacspy.config.parameters import Section, Vector


@dataclass(frozen=True)
class Configuration(Section):
    name: str
    first_year: int
    assessment_year: int
    """The last numbers at size, and the last survey, are of July 1 of this year."""
    first_recruitment_year: int
    """Mean recruitment for the OFL is taken from this year to the assessment year less `recruitment_offset`."""
    recruitment_offset: int
    smallest_size: float
    """The lower edge of the first size class, in mm."""
    largest_size: float
    class_width: float
    max_sizes: Vector
    """The largest size that males, and then females, can reach."""
    max_recruit_size: float
    fisheries: tuple[str, ...]
    surveys: tuple[str, ...]
    operating_model_only: bool
    fit_priors: bool
    jitter: bool
    jitter_fraction: float
    resample: bool
    """Whether starting values are drawn from the priors."""
    variance_inflation: float
    parameters_file: str = field(default="MPI.dat", compare=False)
    datasets_file: str = field(default="Datasets.inp", compare=False)
    options_file: str = field(default="MOs.inp", compare=False)

    @property
    def last_year(self) -> int:
        """The last year with fisheries."""
        return self.assessment_year - 1

    @property
    def n_classes(self) -> int:
        return int((self.largest_size - self.smallest_size) / self.class_width)

    @property
    def size_breaks(self) -> Vector:
        return tuple(self.smallest_size + k * self.class_width for k in range(self.n_classes + 1))

    @property
    def midpoints(self) -> Vector:
        return tuple(edge + self.class_width / 2 for edge in self.size_breaks[:-1])
