import pytest
from hypothesis import settings

from solvency.cli import main

# The same examples on every run, and no timing.
settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=40)
settings.load_profile("seeded")


@pytest.fixture
def command(capfd, tmp_path, monkeypatch):
    """Runs `solvency` in an empty folder, for its exit code, its output and its complaints."""
    monkeypatch.chdir(tmp_path)

    def call(*arguments):
        with pytest.raises(SystemExit) as leaving:
            main([str(argument) for argument in arguments])
        return leaving.value.code, *capfd.readouterr()

    return call
