"""What further tests would show, found by simulating them and fitting again."""
