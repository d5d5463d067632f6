import pytest
from diagnostic_runs import column
from example_runs import gmacspy, summary
from input_folders import copy_case, edit

import gmacspy as package
from gmacspy.formats.lambda_row import LambdaRow
from gmacspy.workflow.reweight import with_weights

ROW = "   1    1     1     # Lambda for effective sample size"


def test_a_run_with_the_new_weights_asks_for_those_weights(folder):
    before = (folder / "smbkc.ctl").read_text()
    output = gmacspy(folder, "reweight --jobs 1")
    assert "size composition 3 keeps its weight" in output, "the model can match the pot survey's few years"
    assert (folder / "smbkc.ctl").read_text() == before
    after = (folder / "reweight/smbkc.ctl").read_text()
    [(old, new)] = [pair for pair in zip(before.split("\n"), after.split("\n"), strict=True) if pair[0] != pair[1]]
    lambdas = [float(word) for word in new.split()[:3]]
    assert old == ROW and new.endswith("# Lambda for effective sample size") and lambdas[2] == 1

    (folder / "smbkc.ctl").write_text(after)
    gmacspy(folder, "run -nohess")
    asked = [row["francis_weight"] for row in summary(folder)["composition_statistics"]]
    assert asked[:2] == pytest.approx(lambdas[:2], 0.011)
    assert summary(folder)["objective"] == pytest.approx(column(folder / "reweight/runs.csv", "objective")[-1])


def test_weights_that_have_not_settled_are_said_not_to_have(folder):
    edit(folder / "smbkc.ctl", "1     0.1     5      0    1   1    -1     # pot survey", "1 0.1 5 0 1 1 4")
    edit(folder / "smbkc.ctl", "1     0.1     5      0    1   1    -1     # trawl survey", "2 0.1 5 0 1 1 -1")
    output = gmacspy(folder, "reweight -n 1 --jobs 1", status=1)
    assert "3 keeps its weight: its effective sample size has a parameter" in output and "not settled" in output
    gmacspy(folder, "run -nohess")
    francis = summary(folder)["composition_statistics"][1]["francis_weight"]
    assert column(folder / "reweight/weights.csv", "weight", group=2) == pytest.approx([1, francis / 2], 1e-3)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "cp1252", "utf-16", "utf-16-be", "utf-32"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_only_the_lambdas_change_in_any_encoding(folder, encoding, line_end):
    def saved(row):
        return text.replace(ROW, row + " # 1 1 1 caf\u00e9").replace("\n", line_end).encode(encoding)

    text = (folder / "smbkc.ctl").read_text()
    (folder / "smbkc.ctl").write_bytes(saved("1.0\t1\u00a01.00"))
    assert LambdaRow(package.load(folder)).changed_to([0.5, 12.25, 1]) == saved("0.5\t12.25\u00a01.00")


def test_lambdas_are_found_among_other_rows_on_one_line(folder):
    edit(folder / "smbkc.ctl", "1    2     2     # predicted as 1: a catch, 2: a survey\n" + ROW, "1 1 1 1 1\n1")
    assert b"1 1 1 2 3\n4\n" in LambdaRow(package.load(folder)).changed_to([2, 3, 4])


def test_joined_series_get_one_weight(tmp_path):
    fits = with_weights(
        package.load(copy_case("composition-extended", tmp_path)), {1: 0.3, 2: 0.6}
    ).control.compositions
    assert len({fit.group for fit in fits}) < len(fits)
    assert all(fit.sample_size_weight == 0.3 * fit.group for fit in fits if fit.group < 3)
