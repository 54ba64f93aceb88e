import sys

import pytest

from nitinol.reliability.inference.deferred import deferred_import


@pytest.fixture
def slow_library(tmp_path, monkeypatch):
    (tmp_path / "slow_library.py").write_text("ANSWER = 42")
    monkeypatch.syspath_prepend(tmp_path)
    yield "slow_library"
    sys.modules.pop("slow_library", None)


def test_a_deferred_module_loads_on_first_use(slow_library):
    with deferred_import(slow_library):
        module = __import__(slow_library)
    assert slow_library not in sys.modules
    assert module.ANSWER == sys.modules[slow_library].ANSWER == 42


def test_a_module_used_inside_the_block_stays_loaded(slow_library):
    with deferred_import(slow_library):
        assert __import__(slow_library).ANSWER == 42
    assert vars(sys.modules[slow_library])["ANSWER"] == 42


def test_a_loaded_module_is_left_alone(slow_library):
    loaded = __import__(slow_library)
    with deferred_import(slow_library):
        assert __import__(slow_library) is loaded
    assert sys.modules[slow_library] is loaded
