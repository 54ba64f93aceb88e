"""Which further tests are likeliest to demonstrate a criterion."""

from nitinol.reliability.planning.plan import Plan, plan_tests
from nitinol.reliability.planning.programme import Programme

__all__ = ["Plan", "Programme", "plan_tests"]
