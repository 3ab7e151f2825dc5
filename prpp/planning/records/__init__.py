"""Fitting a plan's times and waste to the records of routes as they were driven."""
