"""The ``[joint]`` section: fracture probability from metallography and lives together."""
