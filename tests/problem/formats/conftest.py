import pytest


@pytest.fixture
def saved(tmp_path):
    """Save text or bytes exactly as they are, and give the path."""

    def save(content, name="shop.csv"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save
