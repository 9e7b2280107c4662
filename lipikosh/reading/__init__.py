"""Finding, ordering and reading lines of text."""
