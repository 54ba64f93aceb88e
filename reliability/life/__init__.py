"""Life models: from censored lives to fracture probability."""
