"""Every rule that can grant or bar a pass. No verdict is reached anywhere else.

Read ``decision``, then ``rules``, ``prior_rules`` and ``device_rules``. They count on ``evidence``.
``specimen``, ``device`` and ``cases`` apply them to each kind of design, and give a ``Judgement``.

Each rule is monotone: a design that fails it also fails it at a higher load, a longer life or a
stricter criterion. A new rule must be so too, which ``tests/reliability/verdict`` checks.
"""
