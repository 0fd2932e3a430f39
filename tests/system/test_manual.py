"""The manual, the listings and the shipped cases agree with the program."""

import re

import pytest

from harness import SOURCE, assert_one_error

CASES = sorted(path.stem for path in (SOURCE / "cases").glob("*.toml"))


def test_the_key_reference_is_current(product):
    """Renew it with: build/bin/slipline list reference > docs/keys.md"""
    assert product.call("list", "reference").stdout == (SOURCE / "docs/keys.md").read_text()


def test_the_table_of_what_works_with_what_is_current(product):
    """Renew it with: build/bin/slipline list compatibility > docs/compatibility.md"""
    page = (SOURCE / "docs/compatibility.md").read_text()
    assert product.call("list", "compatibility").stdout == page


def test_list_shows_choices_cases_and_defaults(product):
    text = product.call("list").stdout
    for word in [
        "euler",
        "muscl",
        "van_albada_clipped",
        "rusanov",
        "ssprk3",
        *CASES,
        "equations.gamma  (default: 1.4)",
    ]:
        assert word in text
    assert "minmod" not in product.call("list", "fluxes").stdout


def test_version_names_the_libraries(product):
    text = product.call("--version").stdout
    assert all(word in text for word in ("commit", "SIMD", "PETSc", "HDF5", "MPI", "Catalyst"))


@pytest.mark.parametrize("case", CASES)
def test_a_shipped_case_starts_without_a_notice(product, case):
    run = product.run(case, ["time.max_steps=4"])
    assert run.process.stderr == "" and run.summary["steps"] == 4


def test_new_copies_a_shipped_case_and_replaces_nothing(product):
    assert product.call("new", "Double-Mach", ranks=2).stdout == "double_mach.toml\n"
    copy = product.folder / "double_mach.toml"
    assert copy.read_text() == (SOURCE / "cases/double_mach.toml").read_text()
    copy.write_text("mine")
    assert_one_error(product.call("new", "double_mach", ranks=2), 2, "exists already")
    assert copy.read_text() == "mine"
    assert product.call("new", "double_mach", "other.toml").returncode == 0
    assert product.call("check", "other.toml").returncode == 0
    assert_one_error(product.call("new", "sodd"), 2, "did you mean", "sod")
    assert_one_error(product.call("new", "sod", "no/such.toml"), 4, "no/such.toml")


def test_every_refusal_in_the_table_has_its_reason(product):
    for section in product.call("list", "compatibility").stdout.split("\n## ")[1:]:
        lines = section.splitlines()
        rows = [
            [cell.strip() for cell in line.split("|")[1:-1]] for line in lines if line[:1] == "|"
        ]
        reasons = [
            re.match(r"- \*\*(.*)\*\* \((.*?)\): ", line) for line in lines if line[:1] == "-"
        ]
        explained = {
            (row, part)
            for each in reasons
            for part in each[1].split(", ")
            for row in each[2].split("; ")
        }
        refused = {
            (row[0], part) for row in rows[2:] for part, cell in zip(rows[0], row) if cell == "-"
        }
        assert refused == explained
