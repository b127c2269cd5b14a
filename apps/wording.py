"""Text for the page."""

import re


def literal(text: object) -> str:
    """Text that Markdown shows as it is, whatever a map or a visitor put in it."""
    return re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", " ".join(str(text).split()))


def minutes(seconds: float) -> str:
    """Such as ``12.4 min``."""
    return f"{seconds / 60:.1f} min"
