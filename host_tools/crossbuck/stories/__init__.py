"""Train stories, for the pytest plugin: their text, their telling, and what the street saw."""
