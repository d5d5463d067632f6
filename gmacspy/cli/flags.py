"""The flags of ADMB, GMACS and TCSAM02: words after a single dash, some with a number that may be left out."""

from collections.abc import Callable
from difflib import get_close_matches
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

import click

from gmacspy.cli.numbers import NUMBER, whole_number

_Function = TypeVar("_Function", bound=Callable[..., Any])

DEFAULT_NUMBERS = {"-jitter": "0", "-doJitter": "0", "-sim": "0", "-doSims": "1", "-hess_step": "1", "-mcmc": "100000"}
"""What a flag means when no number follows it."""
OWN_PIN = "*.pin"
"""Stands for gmacs.pin or tcsam02.pin, until it is known which program the model is for."""
DEFAULT_FILES = {"-pin": OWN_PIN, "-apin": OWN_PIN}
"""What a flag means when no file follows it."""
IGNORED = "-rs -gbs -cbs -ams -mno -mdl -mip -ndv -hbf -l1 -l2 -l3 -nl1 -lmn -iprint -display -nosdmcmc".split()  # noqa: SIM905
"""They tune ADMB's memory, optimiser and display, and change no estimate. A number may follow each."""
_REFUSED = {
    "management strategy evaluation is not supported": "-doMSE -MSE -rseed_mse -mseMode -calcTAC",
    "TCSAM02's projections are not supported": "-calcProjections",
    "TCSAM02's simulated data are not supported": "-fitSimData -iSimDataSeed",
    "drawing starting values from the priors is not supported; -jitter is": "-resample",
    "reweighting between phases is not supported": "-phsIterativeReweighing -maxIterationsReweighting",
    "TCSAM02's second set of equations is not supported": "-runAlt",
    "TCSAM02's aids to debugging are not supported, so leave it out": (
        "-dd -checkDerivsFor -derivIndex -print1stDerivs -runSandbox -showActiveParams -ctrDebugParams -debugOFL "
        "-debugModelConfig -debugModelParams -debugModelDatasets -debugModelParamsInfo -debugModelOptions -debugMCMC "
        "-debugDATA_SECTION -debugPARAMS_SECTION -debugPRELIM_CALCS -debugPROC_SECTION -debugREPORT_SECTION "
        "-debugRunModel -debugObjFun"
    ),
}
_REASONS = {flag: reason for reason, flags in _REFUSED.items() for flag in flags.split()}


class Flags(NamedTuple):
    """How to fit, as the command line says it. None stands for a flag that is not given."""

    gradient: str
    threads: int | None
    nohess: bool
    noest: bool
    nox: bool
    phase: int | None
    maxph: int | None
    maxfn: int | None
    crit: float | None
    hess_step: int | None
    ind: Path | None
    ainp: Path | None
    pin: Path | None
    binp: Path | None
    jitter: int | None
    retro: int | None
    sim: int | None
    verbose: int | None
    stop_after: int | None
    mcmc: int | None
    mcsave: int | None
    mcseed: int | None
    mcscale: int | None
    mcpin: Path | None
    mceval: bool
    jitter_pin: Path | None
    projected_years: int | None
    projection_seed: int | None
    n_simulations: int | None
    simulation_seed: int | None
    config_file: Path | None
    calc_ofl: bool
    calc_dynamic_b0: bool
    jitter_seed: int | None

    def with_version_3(self) -> "Flags":
        """The flags with those of GMACS 3.00 restated as the older ones, where there is one that means the same."""
        if (self.n_simulations or 0) > 1:
            raise click.UsageError("-doSims fits one simulated data set. For more, use `gmacspy simulate`.")
        sim = (self.simulation_seed or 0) if self.n_simulations else self.sim
        return self._replace(sim=sim, ainp=self.jitter_pin or self.ainp)

    @property
    def continues_last_fit(self) -> bool:
        return bool(self.hess_step or (self.noest and self.mcmc))


class AdmbCommand(click.Command):
    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        options = {name: option for option in self.get_params(ctx) for name in option.opts if name.startswith("-")}
        words: list[str] = []
        rest = list(args)
        while rest and rest[0] != "--":
            word = rest.pop(0)
            has_number, has_value = bool(rest and _is_number(rest[0])), bool(rest and not _is_flag(rest[0]))
            name = word.partition("=")[0]
            if word in IGNORED:
                rest = rest[has_number:]
            elif word in _REASONS:
                raise click.UsageError(f"{word}: {_REASONS[word]}.", ctx)
            elif word in DEFAULT_NUMBERS and not has_number:
                words += [word, DEFAULT_NUMBERS[word]]
            elif word in options and not getattr(options[word], "is_flag", False):
                if not has_value and word not in DEFAULT_FILES:
                    found = f", but {rest[0]} is another flag" if rest else ""
                    raise click.UsageError(f"{word} needs a value after it{found}.", ctx)
                words += [word, rest.pop(0) if has_value else DEFAULT_FILES[word]]
            elif name.startswith("-") and name not in options:
                raise click.UsageError(_unknown(name, [*options, *IGNORED]), ctx)
            else:
                words.append(word)
        return super().parse_args(ctx, words + rest)


def _is_flag(word: str) -> bool:
    return word.startswith("-") and not NUMBER.fullmatch(word)


def _is_number(word: str) -> bool:
    """Whether the word after a flag is its optional number. Models are often in folders such as 24.0, which are not."""
    return bool(NUMBER.fullmatch(word)) and (word.lstrip("+-").isdigit() or not Path(word).exists())


def _unknown(flag: str, known: list[str]) -> str:
    by_letters = {name.lstrip("-").lower(): name for name in known}
    [nearest] = get_close_matches(flag.lstrip("-").lower(), by_letters, n=1, cutoff=0)
    return f"There is no flag {flag}. Did you mean {by_letters[nearest]}?"


class _LastOfList(click.ParamType):
    """ADMB takes a value for each phase, N1,N2,... The last phase's decides the estimates, and is used for all."""

    name = "list"

    def __init__(self, kind: click.ParamType) -> None:
        self.kind = kind

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        return [self.kind.convert(part, param, ctx) for part in str(value).split(",")][-1]


def _flag(*names: str, text: str) -> Callable[[_Function], _Function]:
    return click.option(*names, is_flag=True, help=text)


def _number(*names: str, text: str, least: int | None = None, metavar: str = "N") -> Callable[[_Function], _Function]:
    return click.option(*names, type=whole_number(least), metavar=metavar, help=text)


def _file(*names: str, text: str, metavar: str = "FILE") -> Callable[[_Function], _Function]:
    return click.option(*names, type=click.Path(path_type=Path), metavar=metavar, help=text)


_OPTIONS = (
    _flag("-nohess", "-est", "nohess", text="Skip the Hessian and standard errors."),
    _flag("-noest", text="Do not estimate: report at the starting values."),
    _flag("-nox", text="Show no progress."),
    _number("-phase", text="Start in this phase."),
    _number("-maxph", least=1, text="End with this phase."),
    click.option(
        "-maxfn",
        type=_LastOfList(whole_number(0)),
        metavar="N",
        help="Evaluations allowed in each phase; 0 reports at the starting values.",
    ),
    click.option(
        "-crit",
        type=_LastOfList(click.FloatRange(0, min_open=True)),
        metavar="X",
        help="The largest gradient of a converged fit (1e-6).",
    ),
    _number("-hess_step", least=1, metavar="[N]", text="Take further Newton steps from the last fit."),
    _file("-ind", text="Read this file in place of gmacs.dat."),
    _file("-ainp", text="Starting values, from a .pin or .par file."),
    _file("-pin", "-apin", "pin", metavar="[FILE]", text="As -ainp; gmacs.pin or tcsam02.pin if no file follows."),
    _file("-binp", text="Starting values, from a .bar file."),
    _number(
        "-jitter", "-doJitter", "jitter", metavar="[SEED]", text="Jitter the starting values; 0 takes a fresh seed."
    ),
    _number("-retro", "-doRetro", "retro", least=0, text="Peel this many years."),
    _number("-sim", metavar="[SEED]", text="Fit data drawn from the model at the pin's values."),
    _number("-verbose", text="From 1, show the objective's terms after each phase."),
    _number("-stopAfterFnCall", "-maxFnCalls", "stop_after", text="Stop and report after this many evaluations."),
    _number("-mcmc", least=1, metavar="[N]", text="After the fit, take this many Metropolis steps."),
    _number("-mcsave", least=1, text="Save every Nth step to gmacs.psv."),
    _number("-mcseed", metavar="SEED", text="The chain's seed."),
    _number("-mcscale", least=0, text="Tune the step size over this many steps."),
    _file("-mcpin", text="Start the chain from these values, of the estimated parameters or of all."),
    _flag("-mceval", text="Write the mcout*.rep files from the draws in gmacs.psv."),
    _file("-usePinForJtrs", "jitter_pin", text="As -ainp, and centre the jitter on those values."),
    _number("-doPrjs", "projected_years", least=1, text="Project this many years, after the fit or with -mceval."),
    _number("-rseed_prj", "projection_seed", least=0, metavar="SEED", text="The seed of the projections after a fit."),
    _number("-doSims", "n_simulations", least=0, metavar="[1]", text="As -sim, with the seed of -rseed_sim."),
    _number("-rseed_sim", "simulation_seed", metavar="SEED", text="The seed for -doSims."),
    _file(
        "-configFile", "config_file", text="Read this configuration file of TCSAM02, and write in the current folder."
    ),
    _flag("-calcOFL", "calc_ofl", text="For TCSAM02: work out the OFL, as is done without it too."),
    _flag("-calcDynB0", "calc_dynamic_b0", text="For TCSAM02: report dynamic B0, as is done without it too."),
    _number("-iSeed", "jitter_seed", metavar="SEED", text="For TCSAM02: the seed of the jitter."),
)


def admb_options(function: _Function) -> _Function:
    for option in reversed(_OPTIONS):
        function = option(function)
    return function
