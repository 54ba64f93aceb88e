"""From a tensile export to material constants, with what to know before using them."""
