import pytest

from pathfollow_cli.batch.inputs import listed


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be"])
def test_a_list_of_paths_however_it_was_saved(encoding):
    assert listed("a.mps\r\n\r\nb c.lp\r\n".encode(encoding)) == ["a.mps", "b c.lp"]
