import pytest

from lipikosh import BadFileError
from lipikosh.textfile import read_text

TEXT = 'lang = "ગુજરાતી"\n# বাংলা\n'


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
def test_marked_text_reads_the_same_however_it_was_saved(tmp_path, encoding, ending):
    (tmp_path / "a.txt").write_bytes(("\ufeff" + TEXT.replace("\n", ending)).encode(encoding))
    assert read_text(tmp_path / "a.txt") == TEXT


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        ("one\r\ncafé".encode("cp1252"), "line 2 is not valid UTF-8"),
        (TEXT.encode("utf-16-le"), "UTF-16 without a byte-order mark"),
        (TEXT.encode("utf-16")[:-1], "line 2 is not valid UTF-16"),
        (None, "No such file"),
    ],
)
def test_anything_else_is_refused_with_its_cause(tmp_path, data, cause):
    if data:
        (tmp_path / "a.txt").write_bytes(data)
    with pytest.raises(BadFileError, match=f"a.txt: .*{cause}"):
        read_text(tmp_path / "a.txt")
