"""Fitting the fishery model to a user's catches, catch rates, ages and lengths."""
