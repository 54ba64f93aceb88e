"""Running a study, and replaying its folder to verify it or to draw its figures."""
