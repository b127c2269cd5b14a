"""How the recourse costs count. A model knows nothing of what is bought."""
