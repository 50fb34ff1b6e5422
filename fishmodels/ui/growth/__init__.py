"""The parts of the Growth and mortality page."""
