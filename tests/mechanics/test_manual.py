import re
from pathlib import Path

import pytest

PAGES = (Path(__file__).parents[2] / "docs" / "mechanics").glob("*.md")
EXAMPLES = [
    pytest.param(code, id=page.stem)
    for page in sorted(PAGES)
    for code in re.findall(r"```python\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL)
]


@pytest.mark.parametrize("code", EXAMPLES)
def test_each_example_holds_what_it_asserts(code):
    assert "assert " in code
    exec(code, {})
