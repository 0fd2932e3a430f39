import os

import pytest

from harness import Product


@pytest.fixture
def product(tmp_path):
    return Product(tmp_path)


def fail_if_skipped_in_ci(outcome):
    """CI installs all that the tests need, so a skip there would hide a test that never runs."""
    report = outcome.get_result()
    if report.skipped and os.environ.get("CI"):
        report.outcome = "failed"
        report.longrepr = f"in CI a skipped test is a failure: {report.longrepr}"


@pytest.hookimpl(hookwrapper=True)
def pytest_runtest_makereport():
    fail_if_skipped_in_ci((yield))


@pytest.hookimpl(hookwrapper=True)
def pytest_make_collect_report():
    fail_if_skipped_in_ci((yield))


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    from verification.lab import Lab  # it imports Matplotlib, which most files do without

    folder = tmp_path_factory.mktemp("lab")
    (folder / "images").mkdir()
    product = Product(folder)
    return Lab(product.solver, folder, folder, small=True, call=product.call)
