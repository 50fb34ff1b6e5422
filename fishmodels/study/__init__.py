"""The study document, running it, and the cache."""
