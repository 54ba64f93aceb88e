"""A Paris law with scatter between specimens, and the lives of cracks under it."""
