"""The workbench: a local page that builds a study and calls the library."""
