"""The Dang Van line, with scatter, from pass/fail tests."""
