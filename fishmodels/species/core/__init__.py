"""What every species is made of."""
