import pytest

from critdb.errors import MissingExtraError
from critdb.tree import compiler


def test_programs_can_catch_a_missing_compiler_as_a_missing_extra(monkeypatch):
    monkeypatch.setattr(compiler, "why_no_compiler", lambda: "Numba is absent.")
    with pytest.raises(MissingExtraError, match=r"^Numba is absent\. Counting needs the extra"):
        compiler.require_compiler("Counting")
