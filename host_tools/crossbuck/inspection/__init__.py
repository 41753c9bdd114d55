"""The periodic test: moves on the bench, questions for the maintainer, and the record."""
