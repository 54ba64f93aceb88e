"""``[dang_van]``: the Dang Van line from pass/fail tests."""
