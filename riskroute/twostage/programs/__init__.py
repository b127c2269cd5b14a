"""Linear and integer programs over a list of scenarios, for any problem and any model."""
