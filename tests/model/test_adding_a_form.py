"""A new curve, likelihood or prior is one function and one row, in one file.

The test adds them to the source of the three tables as it is imported, and runs this file as a script.
"""

import subprocess
import sys
from dataclasses import replace
from importlib.machinery import SourceFileLoader
from pathlib import Path

ADDITIONS = {
    "gmacspy.config.curves": (
        "def gompertz(sizes, turn, width):\n    return exp(-exp((turn - sizes) / width))",
        "    GOMPERTZ = 16, CurveForm(gompertz, ('turning point', 'width'), 'Gompertz_', first_release='2.20.47')",
        "    # fmt: on",
    ),
    "gmacspy.config.likelihoods": (
        "def least_squares(sample, arithmetic):\n    error = sample.predicted - sample.observed\n"
        "    return Score(sample.effective_size * (error * error).sum(axis=1))",
        "    LEAST_SQUARES = 8, LikelihoodForm(least_squares, first_release='2.20.47')",
        "    IGNORED = 0",
    ),
    "gmacspy.config.priors": (
        "def cauchy(x, centre, scale):\n    z = (x - centre) / scale\n    return log(np.pi * scale * (1.0 + z * z))",
        "    CAUCHY = 5, PriorForm(cauchy, positive=('p2',), first_release='2.20.47')",
        "    UNIFORM = 0",
    ),
}
"""For each module: the function, the row, and the line that the row goes before."""


def test_a_model_with_a_new_curve_likelihood_and_prior_is_written_read_labelled_and_fitted(tmp_path):
    subprocess.run([sys.executable, __file__, tmp_path], check=True)


def add_to_the_tables():
    get_code = SourceFileLoader.get_code

    def get_edited_code(loader, name):
        if name not in ADDITIONS:
            return get_code(loader, name)
        function, row, line = ADDITIONS[name]
        source = loader.get_source(name).replace("\n\n\ndef ", f"\n\n\n{function}\n\n\ndef ", 1)
        return compile(source.replace(line, f"{row}\n{line}", 1), loader.path, "exec")

    SourceFileLoader.get_code = get_edited_code


def use_the_additions(folder):
    import numpy as np
    import pytest
    from input_folders import write_folder
    from made_up_stocks import changed, gradient_error, load
    from scipy import stats

    import gmacspy
    from gmacspy import formats
    from gmacspy.config import CompositionLikelihood, CurveKind, Prior, PriorKind
    from gmacspy.errors import InputError
    from gmacspy.formats.conversion import convert
    from gmacspy.formats.releases import release

    assessment = convert(load("baseline"), release("2.20.47"))
    curve = "control.selectivity.1.curves.0"
    assessment = changed(assessment, f"{curve}.kind", CurveKind.GOMPERTZ)
    assessment = changed(assessment, f"{curve}.parameters.0.parameter.prior", Prior(PriorKind.CAUCHY, 70.0, 5.0))
    assessment = changed(assessment, "control.compositions.0.likelihood", CompositionLikelihood.LEAST_SQUARES)

    write_folder(assessment, folder)
    text = (folder / assessment.settings.control_file).read_text()
    assert "16 gompertz" in text and "turning point" in text
    reread = formats.load(folder, release="2.20.47")
    assert reread.control == assessment.control
    with pytest.raises(InputError, match="a code up to 15"):
        formats.load(folder, release="2.20.46")
    with pytest.raises(InputError, match="expected 2 rows, found 1"):
        one_row = reread.control.selectivity[1].curves[0].parameters[:1]
        gmacspy.fit(changed(reread, f"{curve}.parameters", one_row))

    results = gmacspy.fit(replace(reread, files=None))
    names, state = results.fit.table.names, results.state
    at = [names.index(f"Sel_{reread.data.fleets[1]}_male_base_Gompertz_{number}") for number in (1, 2)]
    turn, width = np.exp(state.parameters[at])
    assert np.abs(results.fit.gradient[at]).max() < 1e-4 and results.fit.estimated[at].all()
    assert state.selectivity[1, 0, 0] == pytest.approx(stats.gumbel_r.cdf(state.stock.mid_points, turn, width))
    assert state.terms["priors"][at[0]] == pytest.approx(-stats.cauchy.logpdf(turn, 70.0, 5.0))
    sizes = state.compositions[0]
    squares = np.square(sizes.predicted - sizes.observed).sum(axis=1)
    assert state.terms["size"][0] == pytest.approx(sizes.effective_sizes @ squares)
    assert gradient_error(results.model, results.fit.table.start) < 1e-10


if __name__ == "__main__":
    sys.path[:0] = [str(Path(__file__).parents[1])]
    add_to_the_tables()
    use_the_additions(Path(sys.argv[1]))
