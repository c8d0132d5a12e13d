import pytest

from solvency.cli import main


@pytest.fixture
def command(capsys, tmp_path, monkeypatch):
    """Runs `solvency` in an empty folder, for its exit code, its output and its complaints."""
    monkeypatch.chdir(tmp_path)

    def call(*arguments):
        with pytest.raises(SystemExit) as leaving:
            main([str(argument) for argument in arguments])
        return leaving.value.code, *capsys.readouterr()

    return call
