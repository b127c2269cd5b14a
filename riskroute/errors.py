"""The errors that a user can cause."""


class RiskrouteError(ValueError):
    """Something in the input is wrong; the message names the cause and the cure."""


class NoRouteError(RiskrouteError):
    """Both places are on the map, but no car may drive from one to the other."""


class RiskrouteWarning(UserWarning):
    """The input was read, on an assumption that the user should check."""


class ImpossibleBudgetError(RiskrouteError):
    """No plan keeps to a risk budget. `smallest_budget` is the least that was found to work."""

    def __init__(self, message: str, smallest_budget: float = float("inf")) -> None:
        super().__init__(message)
        self.smallest_budget = smallest_budget
