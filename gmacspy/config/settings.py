"""The settings of gmacs.dat."""

from dataclasses import dataclass, field

from gmacspy.config.parameters import Section


@dataclass(frozen=True)
class Settings(Section):
    """The defaults apply to a control file with no gmacs.dat beside it."""

    data_file: str = field(default="model.dat", compare=False)
    """The three paths start from the folder of gmacs.dat, or from the current folder if there is no gmacs.dat."""
    control_file: str = field(default="model.ctl", compare=False)
    projection_file: str = field(default="model.prj", compare=False)
    weight_unit: str = "t"
    numbers_unit: str = "thousands"
    stock: str = "stock"
    jitter: int = 0
    """0 for none; other values choose the method."""
    jitter_from_pin: bool = False
    """Centre the jitter on the pin instead of the control file's starting values."""
    jitter_sd: float = 0.1
    sd_reference_points: bool = True
    """This and the next four ask for standard errors of derived quantities."""
    sd_recruits: bool = True
    sd_ssb: bool = True
    sd_mean_f: bool = True
    sd_dynamic_b0: bool = True
    peel: int = 0
    """Years taken off the end, for a retrospective run."""
    last_phase: int = 100
    """Parameters of later phases stay fixed."""
    stop_after_calls: int = -1
    """If this is positive, the run stops and reports after that many evaluations of the objective."""
    reference_points: bool = True
    use_pin: bool = False
    verbose: int = 0
