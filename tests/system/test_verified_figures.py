"""The figures of docs/verification.md are what the code gives. `tools/verify --check` does all."""

import os
import re
import subprocess
import sys
from dataclasses import replace

import pytest

from harness import BUILD, SOURCE
from verification import gases
from verification.check import agree, differences, split

PAGE = (SOURCE / "docs/verification.md").read_text()


@pytest.mark.parametrize(
    "section",
    [gases.atmospheres, gases.all_speeds, gases.revolution],
    ids=lambda section: section.__name__,
)
def test_a_quick_section_has_the_figures_of_the_code(lab, section):
    text = section(replace(lab, small=False))
    assert split(text)
    assert differences(PAGE, text) == []


def test_no_zero_has_an_exponent():
    assert not re.search(r"\b0(\.0+)?e[+-]", PAGE)


def test_the_check_finds_the_one_altered_figure_and_writes_nothing(tmp_path):
    """So the other figures of that chapter are checked too."""
    row = next(row for row in split(PAGE)["The central method"] if row.startswith("| muscl"))
    figure = row.split()[3].rstrip("%")
    wrong = f"{float(figure) + 0.05:.2f}"
    altered = PAGE.replace(row, row.replace(figure, wrong))
    page = tmp_path / "verification.md"
    page.write_text(altered)
    process = subprocess.run(
        [sys.executable, "-m", "verification", "--program", BUILD / "bin/slipline"]
        + ["--output", tmp_path, "--check", "eddies"],
        env={**os.environ, "PYTHONPATH": f"{SOURCE / 'tools'}:{SOURCE / 'python'}"},
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
    )
    assert process.returncode == 1 and process.stdout.count(" is now ") == 1, process
    verdict, fault = process.stdout.splitlines()
    assert verdict == "eddies: differs" and fault.startswith(f"The central method: {wrong} is now")
    assert list(tmp_path.iterdir()) == [page] and page.read_text() == altered


@pytest.mark.parametrize(
    "printed, found, same",
    [("2.16", "2.17", True), ("2.16", "2.18", False), ("0.5", "-0.5", False)]
    + [("9.99e-03", "1.00e-02", True), ("9.98e-03", "1.00e-02", False), ("1e-06", "1e-05", False)]
    + [("0", "4e-16", True), ("1.5e-11", "3.0e-13", True), ("0", "1e-06", False)],
)
def test_figures_agree_to_their_last_digit(printed, found, same):
    assert agree(printed, found) == agree(found, printed) == same


def test_words_and_rows_count_but_line_breaks_do_not():
    page = "## A\n\nIt is 1.5\nlong.\n\n| a | 2.0 |\n| b | 3.0 |\n"
    assert differences(page, page.replace("5\nlong", "5 long")) == []
    for old, new in (("1.5", "nan"), ("| b | 3.0 |\n", ""), ("## A", "## B")):
        assert len(differences(page, page.replace(old, new))) == 1
