"""How should I deliver my water? A search over deliveries that a river operator could make."""

from fishmodels.analysis.planning.planner import Plan, Planning, essentials, plan_watering
from fishmodels.analysis.planning.terms import Terms

__all__ = ["Plan", "Planning", "Terms", "essentials", "plan_watering"]
