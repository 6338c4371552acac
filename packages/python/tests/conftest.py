"""These tests run against an installed wheel; see .ci/packages."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

CHECKOUT = Path(__file__).resolve().parents[3]


@pytest.fixture
def command():
    return str(Path(sys.executable).with_name("xpathlite"))


@pytest.fixture
def python(tmp_path):
    """Runs a program in a new process, in a copy of the sample data, and returns what it prints."""
    shutil.copytree(CHECKOUT / "examples/data", tmp_path, dirs_exist_ok=True)

    def run(program):
        (tmp_path / "program.py").write_text(program)
        return subprocess.check_output([sys.executable, "program.py"], cwd=tmp_path, text=True, timeout=120)

    return run


@pytest.fixture
def follow_page(python):
    """Runs the Python of a page of the manual, which must print what its comments say."""

    def follow(page):
        program = "".join(re.findall(r"```python\n(.*?)```", (CHECKOUT / "docs" / page).read_text(), re.DOTALL))
        want = "".join(re.findall(r"print\(.*\)  # (.*\n)", program))
        assert want and python(program) == want

    return follow
