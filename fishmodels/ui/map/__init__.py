"""The parts of the Basin map page."""
