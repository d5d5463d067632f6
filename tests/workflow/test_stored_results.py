"""What a run says of the results that an older release of GMACS left in the folder."""

import re

import pytest
from older_folders import Folder

import gmacspy
from gmacspy.formats.earlier_results import earlier_results
from gmacspy.model.table import catalogue_of
from gmacspy.output import admb
from gmacspy.workflow.steps.assess import EVALUATE, assess


def evaluated(release, folder):
    """A made-up stock's results, a little away from its starting values."""
    assessment = gmacspy.load(Folder(release).write(folder), release=release)
    table = catalogue_of(assessment).table
    return assess(assessment, EVALUATE, table.start + 0.01 * (table.phase > 0))


def warnings_with(report, results, folder):
    (folder / "gmacs.par").write_text(admb.par_text(results.fit))
    (folder / "Gmacsall.out").write_text(report)
    assessment = gmacspy.load(folder)
    assert "reproduces the objective" in assessment.release_basis
    return [note.message for note in assessment.notes if "Gmacsall.out" in note.message]


@pytest.mark.parametrize(
    "left_out", ["Log_fd.v_.*_none", "Log_fd.v_.*_none|M_.*_immature", "S.*(pars|devs)_none|M_.*_immature"]
)
def test_listed_estimates_find_their_places_whichever_rows_are_left_out(left_out, tmp_path):
    """The first and the last of these lists are equally long."""
    results = evaluated("2.01.M.10", tmp_path)
    catalogue = catalogue_of(results.assessment)
    rows = zip(catalogue.labels, results.fit.values, catalogue.table.phase, strict=True)
    lines = [f"1 {label} : {value:.8f} {phase}" for label, value, phase in rows if not re.match(left_out, label)]
    report = [f"Total: {results.fit.objective:.8f}", "#Parameter_count", *lines, "", ""]
    (tmp_path / "Gmacsall.out").write_text("\n".join(report))
    (stored,) = earlier_results(tmp_path)
    assert stored.estimates(catalogue.table, catalogue.labels) == pytest.approx(results.fit.values, abs=1e-8)
    assert gmacspy.load(tmp_path).release_basis == "which reproduces the objective in Gmacsall.out"


@pytest.mark.parametrize(("release", "decimals"), [("2.01.K", 8), ("2021.02", 4)])
def test_an_edited_projection_file_is_noticed_by_the_ofl(release, decimals, tmp_path):
    results = evaluated(release, tmp_path)
    report = f"Total: {results.fit.objective:.{decimals}f}\nspr_cofl\n{results.points.ofl:.4f}\n"
    assert not warnings_with(report, results, tmp_path)
    projection = tmp_path / "m.prj"
    projection.write_text(projection.read_text().replace("0.25\n1\n0.8", "0.25\n0.5\n0.8"))
    (warning,) = warnings_with(report, results, tmp_path)
    assert f"from the {results.points.ofl:.5g} in Gmacsall.out. The projection file may have been edited" in warning


@pytest.mark.parametrize(("factor", "n_warnings"), [(1.005, 0), (1.06, 1)])
def test_a_report_of_another_run_is_called_so_if_its_ofl_differs(factor, n_warnings, tmp_path):
    results = evaluated("2021.02", tmp_path)
    report = f"Total: {results.fit.objective + 70:.4f}\nspr_cofl\n{results.points.ofl * factor}\n"
    assert ["another run" in warning for warning in warnings_with(report, results, tmp_path)] == [True] * n_warnings


@pytest.mark.parametrize("tell", ["spr_cofl\n{ofl}", "Ofl (1) : 0.0\nOfl (2) : {ofl}"])
def test_a_table_whose_rows_have_slipped_is_not_believed(tell, tmp_path):
    results = evaluated("2.01.M.09", tmp_path)
    report = f"Total: {results.fit.objective:.8f}\nOFL(tot) : {results.points.bmsy} 1.0 40\n"
    assert warnings_with(report, results, tmp_path)
    assert not warnings_with(report + tell.format(ofl=results.points.ofl), results, tmp_path)
