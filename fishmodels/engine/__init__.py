"""Random numbers, samplers and the compiled yearly step. Knows no species."""
