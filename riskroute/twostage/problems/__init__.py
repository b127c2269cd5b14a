"""What is bought, and what it must achieve. A problem knows nothing of risk."""
