"""The digest tells one source from another, and not one way of installing it from another."""

from nitinol.reliability.version import digest_of


def package(root, files):
    for name, content in files.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_bytes(content)
    return digest_of([root])


def test_only_the_modules_names_and_text_count(tmp_path):
    source = {"__init__.py": b"", "law.py": b"a = 1\nb = 2\n"}
    ours = package(tmp_path / "wheel", source)
    checkout = {"law.py": b"a = 1\r\nb = 2\r\n", "._law.py": b"x", "scratch/try.py": b"x"}
    assert package(tmp_path / "checkout", source | checkout) == ours
    assert package(tmp_path / "edited", source | {"law.py": b"a = 1\nb = 3\n"}) != ours
    assert package(tmp_path / "renamed", {"__init__.py": b"", "rule.py": source["law.py"]}) != ours
