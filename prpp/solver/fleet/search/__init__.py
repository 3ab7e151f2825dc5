"""Simulated annealing of one district: its state, its objective and its loop."""
