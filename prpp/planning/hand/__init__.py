"""Changing a plan by hand: giving streets to a route, locking routes, and sharing work anew."""
