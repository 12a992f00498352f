import warnings

import pytest

from fea import mesh


@pytest.fixture
def read(tmp_path):
    """Save text or bytes under a name. Return its mesh, and its warnings as one text."""

    def saved_and_read(name, content):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        with warnings.catch_warnings(record=True, action="always") as caught:
            found = mesh.read(tmp_path / name)
        return found, "\n".join(str(each.message) for each in caught)

    return saved_and_read
