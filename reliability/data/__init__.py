"""Users' files, read into typed data."""
