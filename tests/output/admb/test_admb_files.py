import struct

import numpy as np
import pytest
from toy_models import Normal, table_of

from gmacspy.errors import InputError
from gmacspy.estimation import FitOptions, delta_method, fit
from gmacspy.formats.binary import read_bar, read_psv
from gmacspy.formats.pin import read_pin
from gmacspy.output import admb
from gmacspy.parameters import Block

BLOCKS = (
    Block("T_pars_est[1]", 0, 1),
    Block("T_pars_est[2]", 1, 1),
    Block("log_fdev[1]", 2, 2, is_vector=True),
    Block("log_fdev[2]", 4, 0, is_vector=True),
    Block("survey_q[1]", 4, 1),
)
TABLE = table_of([14.3, 1, 0, 0, 1], -20, 20, [-1, 1, 2, 2, -1], BLOCKS)
PIN = "# T_pars_est[1]:\n1\n# T_pars_est[2]:\n2\n# log_fdev[1]:\n 3 4\n# survey_q[1]:\n5\n"


@pytest.fixture(scope="module")
def result():
    covariance = np.diag([1, 0.25, 4, 1, 1.0])
    covariance[1, 2] = covariance[2, 1] = -0.5
    return fit(Normal([14.3, 2, -3, 0.5, 1], covariance, TABLE))


@pytest.fixture(scope="module")
def files(result):
    derived = delta_method(lambda x: np.array([100 * x[1], 0.0]), result)
    return admb.hessian_files("gmacs", result, derived, ["sd_log_ssb", "ParsOut"])


def test_the_par_file_has_admbs_layout():
    start = fit(Normal(np.zeros(5), np.eye(5), TABLE), options=FitOptions(max_evaluations=0, hessian=False))
    heading, *lines = admb.par_text(start).splitlines()
    assert heading.startswith(
        "# Number of parameters = 3 Objective function value = 103.245000000000  Maximum gradient"
    )
    assert float(heading.split()[15]) == pytest.approx(np.pi / 2 * np.sqrt(21 * 19))
    assert lines[:2] == ["# T_pars_est[1]:", "14.3000000000"]
    assert lines[4:7] == ["# log_fdev[1]:", " 0.00000000000 0.00000000000", "# survey_q[1]:"]


def test_each_phase_has_its_own_files_and_they_read_back():
    files = {}
    result = fit(Normal(np.ones(5), np.eye(5), TABLE), on_phase=lambda end: files.update(admb.phase_files("m", end)))
    assert list(files) == ["m.p01", "m.b01", "gradient.1", "m.par", "m.bar", "gradient.dat"]
    np.testing.assert_allclose(read_pin(files["m.par"], TABLE, "m.par"), result.values, rtol=1e-11)
    assert (read_bar(files["m.bar"], TABLE, "m.bar") == result.values).all()
    assert files["gradient.dat"].decode().splitlines()[3].startswith("log_fdev[1](2)            1 ")


def test_std_and_cor_have_admbs_columns(files):
    assert files["gmacs.std"].decode().splitlines() == [
        " index   name           value      std.dev",
        "     1   T_pars_est[2]  2.0000e+00 5.0000e-01",
        "     2   log_fdev[1]   -3.0000e+00 2.0000e+00",
        "     3   log_fdev[1]    5.0000e-01 1.0000e+00",
        "     4   sd_log_ssb     2.0000e+02 5.0000e+01",
        "     5   ParsOut        0.0000e+00 0.0000e+00",
    ]
    determinant, heading, *rows = files["gmacs.cor"].decode().splitlines()
    assert determinant == f" The logarithm of the determinant of the hessian = {-np.log(0.75):g}"
    assert heading == " index   name            value      std.dev   " + "".join(f"{n:5d}   " for n in range(1, 6))
    assert rows[1] == "     2   log_fdev[1]   -3.0000e+00 2.0000e+00  -0.5000  1.0000"
    assert [float(word) for word in rows[3].split()[4:]] == [1, -0.5, 0, 1]
    assert [float(word) for word in rows[4].split()[4:]] == [0] * 5


def test_the_hessian_and_covariance_are_on_admbs_scale(files, result):
    size, *numbers = struct.unpack("<i9di3di3d", files["admodel.hes"])
    hessian, scale = np.reshape(numbers[:9], (3, 3)), np.array(numbers[10:13])
    assert (size, numbers[9], numbers[13]) == (3, 0, -987) and numbers[14:] == result.values[1:4].tolist()
    np.testing.assert_allclose(scale, 20 * np.pi / 2 * np.cos(np.arcsin(result.values[1:4] / 20)))
    covariance = np.reshape(struct.unpack("<i9di3d", files["admodel.cov"])[1:10], (3, 3))
    np.testing.assert_allclose(covariance @ hessian, np.eye(3), atol=1e-10)
    np.testing.assert_allclose(np.sqrt(covariance.diagonal()) * scale, [0.5, 2, 1], rtol=1e-6)
    label, *eigenvalues = files["gmacs.eva"].decode().splitlines()[1].split()
    assert label == "sorted:" and np.prod(np.array(eigenvalues, dtype=float)) == pytest.approx(np.linalg.det(hessian))


@pytest.mark.parametrize(
    "content",
    [
        PIN.encode(),
        b"1 2 3\n4 5",
        PIN.replace("T_pars_est", "theta").encode(),
        PIN.replace("\n", "\r\n").encode("utf-16"),
        PIN.replace(" 3 4", "3 # wrapped\n\t4").encode(),
    ],
)
def test_a_pin_is_a_stream_of_numbers(content):
    assert read_pin(content, TABLE, "gmacs.pin").tolist() == [1, 2, 3, 4, 5]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (PIN.replace(" 3 4", " 3"), r"line 5: log_fdev\[1\]: the block has length 1 in this file, but 2 in the model"),
        (PIN.replace(" 3 4", " 3 4 4"), r"log_fdev\[1\]: the block has length 3 in this file, but 2"),
        (PIN.replace("# T_pars_est[2]:\n2\n", ""), "T_pars_est: the block has length 1 in this file, but 2"),
        (PIN.replace("# log_fdev[1]:\n 3 4\n", ""), "log_fdev: the block has length 0 in this file, but 2"),
        (PIN.replace("1\n", "1 2\n").replace(" 3 4", " 3"), r"T_pars_est\[1\]: the block has length 2"),
        ("# other:\n0\n" + PIN, r"T_pars_est\[1\]: the file has 1 values before this block, and the model 0"),
        ("1 2 3", r"log_fdev\[1\]: the file ends after 1 of this block's 2 values"),
        ("", "it has 0 values in all, and the model 5"),
        (PIN.replace("3 4", "3,1 4"), "line 6: p2: expected a finite number, found '3,1'; use a decimal point"),
        (PIN.replace("5", "nan"), "line 8: p4: expected a finite number"),
    ],
)
def test_a_pin_that_does_not_fit_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        read_pin(text.encode(), TABLE, "gmacs.pin")


def test_values_left_over_in_a_bare_pin_draw_a_warning():
    notes = []
    assert len(read_pin(b"1 2 3 4 5\n6", TABLE, "gmacs.pin", notes)) == 5
    assert "line 2: the file has 6 values and the model 5" in str(notes[0])


def test_draws_keep_only_estimated_parameters():
    draws = np.arange(10.0).reshape(2, 5)
    content, notes = admb.psv_bytes(TABLE, draws), []
    assert content == struct.pack("<i6d", 3, 1, 2, 3, 6, 7, 8)
    assert read_psv(content, TABLE, TABLE.start, "psv").tolist() == [[14.3, 1, 2, 3, 1], [14.3, 6, 7, 8, 1]]
    assert len(read_psv(content[:-1], TABLE, TABLE.start, "psv", notes)) == 1 and "draw 2" in notes[0].message


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (struct.pack("<i2d", 2, 0, 0), "each draw has 2 parameters, but the model estimates 3"),
        (struct.pack("<i", 3), "no draws"),
        (b"", "no draws"),
        (struct.pack("<i3d", 3, 0, np.nan, 0), "p2: draw 1 has the value nan"),
    ],
)
def test_draws_that_do_not_fit_are_refused(content, message):
    with pytest.raises(InputError, match=message):
        read_psv(content, TABLE, TABLE.start, "gmacs.psv")


def test_a_bar_file_of_another_model_is_refused():
    with pytest.raises(InputError, match="the model has 5 parameters, but this file holds 4 values"):
        read_bar(bytes(32), TABLE, "gmacs.bar")
