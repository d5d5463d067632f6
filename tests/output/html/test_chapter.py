"""The chapter's tables, the file of earlier years and the Quarto document."""

import re
import shutil
import subprocess
from dataclasses import replace

import pytest
import yaml
from example_runs import BMSY, OBJECTIVE, OFL, example_folder, gmacspy, summary, write_settings
from input_folders import edit
from pages import Page, rows

from gmacspy import load, report
from gmacspy.output.chapter import latex, markdown
from gmacspy.output.chapter.table import ChapterTable, as_advice, numbers, words

pytestmark = pytest.mark.usefixtures("charts")
POUNDS_IN_A_TONNE = 2204.62262
AWKWARD = "A_1 & 50%"
KEPT = "year,unit,msst,biomass,tac,retained_catch,total_catch,ofl,abc\n"


def names_in(folder):
    return [row["name"] for row in rows(folder / "tables.csv")]


def test_each_table_is_written_three_ways_with_the_fits_numbers(fitted):
    gmacspy(fitted, "report")
    folder = fitted / "report/tables"
    expected = "status basis status-lb basis-lb likelihoods parameters biomass recruits catches removals"
    assert names_in(fitted / "report") == expected.split()
    for row in rows(fitted / "report/tables.csv"):
        assert markdown.escaped(row["caption"]) in (folder / f"{row['name']}.md").read_text("utf-8")
        assert latex.escaped(row["caption"]) in (folder / f"{row['name']}.tex").read_text("utf-8")

    last, coming = rows(folder / "status.csv")
    assert [last["year"], coming["year"]] == ["2014", "2015"]
    found = [float(last["msst"]), float(coming["ofl"]), float(coming["abc"])]
    assert found == pytest.approx([BMSY / 2000, OFL / 1000, 0.8 * OFL / 1000])
    assert float(rows(folder / "status-lb.csv")[1]["ofl"]) == pytest.approx(OFL * POUNDS_IN_A_TONNE / 1e6)
    assert "| 0.727 | 0.582 |" in (folder / "status.md").read_text("utf-8")
    [basis] = rows(folder / "basis.csv")
    assert [basis["tier"], float(basis["fofl"]), float(basis["bmsy"])] == ["4a", 0.18, pytest.approx(BMSY / 1000)]

    assert float(rows(folder / "likelihoods.csv")[-1]["likelihood"]) == pytest.approx(OBJECTIVE)
    ssb = [row["value"] for row in summary(fitted)["ssb"]]
    assert [float(row["biomass"]) for row in rows(folder / "biomass.csv")] == pytest.approx(ssb)
    assert all(float(row["standard_error"]) >= 0 for row in rows(folder / "parameters.csv"))
    assert "Pot Fishery" in (folder / "catches.md").read_text("utf-8")
    assert "Pot_Fishery" in (folder / "catches.csv").read_text("utf-8")


@pytest.mark.parametrize(("catch", "verdict"), [("0,8", "did not occur"), ("1,1", "occurred")])
def test_earlier_years_are_converted_and_say_whether_overfishing_occurred(fitted, catch, verdict):
    text = (
        KEPT.replace(",", ";")
        + f"2014/15;million lb;;;0,7;0,3;{catch};0,94;0,75\n2013/14;t;1500;3010;0;0;0,3;560;450\n"
    )
    (fitted / "specifications.csv").write_text(text, "utf-8-sig")
    assert "Catch specifications:" not in gmacspy(fitted, "report")
    earlier, last, coming = rows(fitted / "report/tables/status.csv")
    assert [row["year"] for row in (earlier, last, coming)] == ["2013/14", "2014/15", "2015/16"]
    assert [float(earlier["ofl"]), float(last["ofl"])] == pytest.approx([0.56, 940 / POUNDS_IN_A_TONNE])
    assert [earlier["overfishing"], last["overfishing"]] == ["no", "yes" if verdict == "occurred" else "no"]
    assert f"so overfishing {verdict}." in Page(fitted / "report/report.html").text


def test_the_file_beside_the_page_can_be_kept_as_it_is(fitted):
    gmacspy(fitted, "report")
    before = (fitted / "report/tables/status.md").read_bytes()
    shutil.copy(fitted / "report/specifications-template.csv", fitted / "specifications.csv")
    assert "needs total_catch and ofl for 2014" in gmacspy(fitted, "report")
    assert (fitted / "report/tables/status.md").read_bytes() == before


def test_a_file_that_is_read_is_never_written_over(fitted):
    gmacspy(fitted, "report")
    kept = fitted / "report/specifications-template.csv"
    kept.write_text(KEPT + "2013,t,1500,3010,0,0,1,560,450\n")
    gmacspy(fitted, "report --specifications report/specifications-template.csv")
    assert "2013,t" in kept.read_text()


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("2013/15,t,1,1,1,1,1,1,1", "line 2: column year: needs a year"),
        ("2013,stones,1,1,1,1,1,1,1", "line 2: column unit"),
        ("2013,t,1,1,1,1,lots,1,1", "line 2: column total_catch"),
        ("2013,t,1,1,1,1,1,-1,1", "line 2: column ofl: cannot be negative"),
        ("2013,t,,,,,,,\n2013/14,t,,,,,,,", "line 3: column year: 2013/14 has a row already"),
    ],
)
def test_a_mistake_in_the_earlier_years_names_its_row_and_column(fitted, row, message):
    (fitted / "past.csv").write_text(f"{KEPT}{row}\n")
    assert f"past.csv, {message}" in gmacspy(fitted, "report --specifications past.csv", status=2)
    assert not (fitted / "report").exists()


def test_rows_that_do_not_go_with_the_model_are_flagged(fitted):
    text = "year,unit,msst,ofl,abc,totl_catch\n2013,1000 t,1500,,,\n2015,t,,900,720,\n2016,t,,1,1,\n"
    (fitted / "specifications.csv").write_text(text)
    output = gmacspy(fitted, "report")
    for message in ("did you mean total_catch?", "units is wrong", "2015 is not this model's", "2016 are left out"):
        assert message in output


def test_a_unit_that_is_not_known_is_not_converted_until_it_is_stated(fitted):
    write_settings(fitted, names="1000_mt\nthousands\nSt_Matthew")
    assert "by the weights at size it is t" in gmacspy(fitted, "report")
    assert "status-lb" not in names_in(fitted / "report")
    assert float(rows(fitted / "report/tables/status.csv")[1]["ofl"]) == pytest.approx(OFL)
    gmacspy(fitted, "report --weight-unit t")
    assert float(rows(fitted / "report/tables/status.csv")[1]["ofl"]) == pytest.approx(OFL / 1000)
    assert "expected a unit such as" in gmacspy(fitted, "report --weight-unit stones", status=2)


def test_tables_that_no_longer_apply_go_and_the_users_stay(fitted):
    gmacspy(fitted, "report")
    (fitted / "report/tables/mine.tex").write_text("mine")
    write_settings(fitted, reference_points=0)
    gmacspy(fitted, "report")
    assert not list((fitted / "report/tables").glob("status*"))
    assert (fitted / "report/tables/mine.tex").exists()


def test_the_quarto_document_includes_every_table_and_figure_and_is_kept_once_edited(fitted):
    gmacspy(fitted, "report")
    folder = fitted / "report"
    text, figures = ((folder / name).read_text("utf-8") for name in ("chapter.qmd", "figures.md"))
    included = re.findall(r"include (\S+)", text)
    assert sorted(included) == sorted(["figures.md", *(f"tables/{name}.md" for name in names_in(folder))])
    assert re.findall(r"\]\((\S+)\)\{#fig", figures) == [row["file"] for row in rows(folder / "figures.csv")]
    advice = yaml.safe_load((folder / "advice.yml").read_text("utf-8"))["advice"]
    assert set(re.findall(r"meta advice\.(\w+)", text)) <= set(advice)
    assert advice["abc"] == "0.582 thousand t (1.28 million lb)"

    edit(folder / "chapter.qmd", "# Results", "# My results")
    edit(fitted / "smbkc.prj", "0.8         # ABC", "0.5 # ABC")
    gmacspy(fitted, "report")
    assert "# My results" in (folder / "chapter.qmd").read_text("utf-8")
    assert "abc: 0.364 thousand t" in (folder / "advice.yml").read_text("utf-8")


def test_a_comparison_has_a_column_for_each_model_in_one_unit(fitted, tmp_path):
    gmacspy(fitted, "retro -n 1 --jobs 1")
    gmacspy(fitted, "jitter -n 1 --jobs 1")
    example_folder(tmp_path / "in_lb", names="1000_lb\nthousands\nSt_Matthew")
    gmacspy(tmp_path, "compare fitted in_lb")
    folder = tmp_path / "compare/tables"
    for name in names_in(tmp_path / "compare"):
        models = {"fitted"} if name in ("rho", "jitter") else {"fitted", "in_lb"}
        assert models <= set(rows(folder / f"{name}.csv")[0])
    [ofl] = (row for row in rows(folder / "status.csv") if row["quantity"] == "ofl")
    assert [float(ofl["fitted"]), float(ofl["in_lb"])] == pytest.approx([OFL / 1000, OFL / POUNDS_IN_A_TONNE])
    first = rows(folder / "biomass.csv")[0]
    assert float(first["in_lb"]) / float(first["fitted"]) == pytest.approx(1000 / POUNDS_IN_A_TONNE)
    assert rows(folder / "rho.csv")[0]["fitted"] == rows(fitted / "retro/rho.csv")[0]["rho"]

    gmacspy(fitted, "report")
    assert float(rows(fitted / "report/tables/jitter.csv")[0]["ofl"]) == pytest.approx(OFL, rel=1e-4)
    edit(fitted / "smbkc.prj", "0.8         # ABC", "0.5 # ABC")
    gmacspy(fitted, "report")
    assert "Caution: These results are from other inputs" in (fitted / "report/tables/rho.tex").read_text("utf-8")


def test_names_are_escaped():
    assert latex.escaped(f"{AWKWARD} \\x{{}} BMSY") == r"A\_1 \& 50\% \textbackslash{}x\{\} $B_{\mathrm{MSY}}$"
    assert markdown.escaped(f"{AWKWARD} | *a* @b") == r"A\_1 \& 50% \| \*a\* \@b"
    assert markdown.escaped("\N{MINUS SIGN}1.5") == "-1.5"


def test_a_wide_table_is_set_in_parts_that_each_have_the_years():
    columns = [words("year", "Year", [2001]), *(numbers(f"m{n}", f"M{n}", [123456.0]) for n in range(20))]
    text = latex.table_text(ChapterTable("wide", "Wide.", columns))
    assert text.count("2001 &") == text.count(r"\begin{longtable}") == 2
    assert text.count("123,456") == 20


@pytest.mark.parametrize(("value", "text"), [(5.85179, "5.85"), (0.12946, "0.129"), (0.00091, "0.00091"), (0, "0")])
def test_small_advice_keeps_its_digits(value, text):
    assert as_advice(value) == text


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
@pytest.mark.parametrize("name", [AWKWARD, "[é]\\x{^~$<|>*--`"])
def test_the_latex_tables_compile_and_fit_the_page(fitted, name):
    assessment = load(fitted)
    data = replace(assessment.data, fleets=(name, *assessment.data.fleets[1:]))
    report(replace(assessment, data=data), out=fitted)
    folder = fitted / "report"
    assert latex.escaped(name) in (folder / "tables/catches.tex").read_text("utf-8").replace(r" \\ ", " ")
    opening = r"\documentclass[11pt]{article}\usepackage{longtable,booktabs}\textwidth=6.5in\begin{document}"
    inputs = "".join(rf"\input{{tables/{table}}}" for table in names_in(folder))
    (folder / "main.tex").write_text(rf"{opening}{inputs}\end{{document}}")
    done = subprocess.run(["pdflatex", "-halt-on-error", "main"], cwd=folder, capture_output=True, input=b"")
    assert done.returncode == 0, done.stdout[-1000:]
    assert b"Overfull \\hbox" not in done.stdout
