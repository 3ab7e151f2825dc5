"""Solving a bare edge list, where the total cost is the only aim."""
