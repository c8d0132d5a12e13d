import pytest

from solvency import InputError
from solvency.readers.options import ReadOptions
from solvency.readers.read import read_file
from tests.readers.files import write_text


@pytest.fixture
def read(tmp_path):
    """Read a path, or rows or text through a CSV file."""

    def read(content, valuation_date=None, separated_by=",", **options):
        path = (
            content if hasattr(content, "suffix") else write_text(tmp_path, content, separated_by)
        )
        return read_file(path, ReadOptions(**{"cumulative": True, **options}), valuation_date)

    return read


@pytest.fixture
def refusal(read, tmp_path):
    """The message that refuses a file, without the file's name."""

    def refusal(content, **options):
        with pytest.raises(InputError) as error:
            read(content, **options)
        assert str(error.value).startswith(str(tmp_path))
        return str(error.value).replace(str(tmp_path), "")

    return refusal
