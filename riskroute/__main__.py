"""`python -m riskroute` is the `riskroute` command."""

from riskroute.cli.main import main

main()
