"""Units that a header may name, each with its size in the first one listed."""


def _spellings(*units: tuple[float, str]) -> dict[str, float]:
    return {spelling: size for size, spellings in units for spelling in spellings.split()}


SECONDS = _spellings(
    (1, "s sec secs second seconds"), (60, "min mins minute minutes"), (3600, "h hr hrs hour hours")
)
SQUARE_SECONDS = {f"{unit}2": size**2 for unit, size in SECONDS.items()}
METRES = _spellings(
    (1, "m metres meters"),
    (1000, "km kilometres kilometers"),
    (1609.344, "mi mile miles"),
    (0.3048, "ft feet"),
)
METRES_A_SECOND = _spellings(
    (1 / 3.6, "kph kmh kmph kmhr kmhour kmperhour"),
    (1 / 3.6, "kilometershour kilometreshour kilometersperhour kilometresperhour"),
    (0.44704, "mph mih mihr mileshour milesperhour"),
    (1, "mps metrespersecond meterspersecond"),
)

IMPOSSIBLE_KPH = 500
"""One figure above this suggests a wrong unit. Coarse clocks on short roads explain lower ones."""
