"""What the MSF, energy, Dang Van and crack sections of a study share."""
