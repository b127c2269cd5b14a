"""The second page: which depots to open, under each risk model."""
