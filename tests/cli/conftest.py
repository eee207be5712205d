import json
import shlex
import shutil

import pytest
from enumeration import DATA
from typer.testing import CliRunner

from supershell.cli import app


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Run a command line, in a folder that holds the test models, and check its exit status."""
    shutil.copytree(DATA, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)

    def run(line, status=0):
        result = CliRunner().invoke(app, shlex.split(line), catch_exceptions=False)
        assert result.exit_code == status, result.output
        return result

    return run


@pytest.fixture
def run_json(run):
    return lambda line: json.loads(run(f"{line} --json").stdout)
