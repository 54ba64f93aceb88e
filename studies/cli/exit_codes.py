"""The exit codes that are no verdict."""

BAD_INPUT, INTERRUPTED = 2, 130
