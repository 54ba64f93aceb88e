"""Named prior sets for the life models."""
