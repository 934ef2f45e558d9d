"""One model, divided among the jobs of an array."""
