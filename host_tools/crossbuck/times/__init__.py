"""The forms that times take in other people's files, and the order that they belong in."""
