"""Many independent pieces of work, run here or on a cluster, and resumed after a kill."""
