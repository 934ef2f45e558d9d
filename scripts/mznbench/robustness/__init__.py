"""Growth with the size of the input, and the delay of a stop."""
