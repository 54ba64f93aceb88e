"""The section ``[plan]``: candidate test programmes, compared by simulation."""
