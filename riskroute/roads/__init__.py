"""Road networks, their travel times, and reliable routes on them."""
