"""The section ``[device]``: risk and margins from a finite-element field."""
