"""Risk-averse choices made once, through any linear oracle."""
