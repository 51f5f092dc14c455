import pytest

from amagat.errors import InputError
from amagat.messages import COMMAND
from amagat.options.reading import ReadOptions
from amagat.tables.reader import read_table
from amagat.units import Conventions

NITROGEN = Conventions(molar_mass=0.028)


@pytest.fixture
def read(tmp_path):
    """Reads text or bytes as the file data.csv; other keywords are ReadOptions."""

    def read(content, *, conventions=NITROGEN, fluid=None, states_only=False, **options):
        path = tmp_path / "data.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_table(
            path,
            ReadOptions(**options),
            conventions=conventions,
            fluid=fluid,
            states_only=states_only,
        )

    return read


@pytest.fixture
def refusal(read):
    """The message with which a file is refused."""

    def refusal(content, **options):
        with pytest.raises(InputError) as error:
            read(content, **options)
        assert "data.csv" in str(error.value)
        return error.value.message.worded(COMMAND)

    return refusal
