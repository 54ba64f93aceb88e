"""The sizes of the largest inclusions, pooled over melts."""
