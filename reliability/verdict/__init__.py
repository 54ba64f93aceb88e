"""The acceptance checks and the verdict. Plain data goes in, and no model is imported.

A criterion is met in one of two ways:

- by ``demonstration``, on articles that ran the whole life;
- by the model, if its upper bound is within the limit and the ``checks`` hold.

``judgement`` joins the two, and ``programme`` finds the further tests that would bring a pass.
``evidence`` counts specimens for all of them.

Both ways are monotone: a design that fails also fails at a higher load, for a longer life or
under a stricter criterion. ``tests/reliability/verdict`` holds any change to that.
"""
