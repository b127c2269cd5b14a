"""Problems and scenarios from files."""
