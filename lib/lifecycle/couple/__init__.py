"""A retired couple's annuities, insurance, investments and spending, after Shibahara and Hibiki."""

from lifecycle.couple._household import Household
from lifecycle.couple._scenarios import Scenarios, draw_scenarios

__all__ = ["Household", "Scenarios", "draw_scenarios"]
