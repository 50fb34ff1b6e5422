"""The shell, shared widgets and per-user state."""
