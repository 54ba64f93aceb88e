"""``[crack]``: crack growth, remaining life and tolerable flaws."""
