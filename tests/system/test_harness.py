"""The rules of the test suite itself."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from harness import SOURCE

HERE = Path(__file__).parent


@pytest.mark.parametrize(
    "text",
    [
        "def test_it(): pytest.skip('no')",
        "@pytest.mark.skipif(True, reason='no')\ndef test_it(): pass",
        "pytest.skip('no', allow_module_level=True)",
    ],
)
def test_a_skipped_test_fails_in_ci_alone(tmp_path, text):
    for name in ("conftest.py", "forks.py", "harness.py"):
        shutil.copy(HERE / name, tmp_path)
    (tmp_path / "test_skips.py").write_text(f"import pytest\n{text}\n")
    (tmp_path / "test_passes.py").write_text("def test_it(): assert 1 + 1 == 2\n")
    for environment, passes in (({}, True), ({"CI": "true"}, False)):
        environment["PYTHONPATH"] = f"{SOURCE / 'python'}:{SOURCE / 'tools'}"
        process = subprocess.run(
            [sys.executable, "-m", "pytest"], cwd=tmp_path, env=environment, capture_output=True
        )
        assert (process.returncode == 0) == passes
