"""The `riskroute` command: argument parsing and printing. Commands import their libraries late."""
