"""Addresses, bins and containers."""
