"""What a river's flow does to its fish."""

__version__ = "0.1.0"
