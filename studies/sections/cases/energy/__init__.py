"""``[energy]``: life from the energy of a cycle."""
