"""The ``[life]`` section: a life model fitted to fatigue tests."""
