import pytest

from amagat.core.errors import InputError
from amagat.core.messages import COMMAND
from amagat.core.options.reading import ReadOptions
from amagat.core.units import Conventions
from amagat.tables.reader import read_table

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
