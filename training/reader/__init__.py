"""Training of the line recogniser and its language model."""
