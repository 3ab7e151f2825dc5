"""The compiled search in one window: ruin and repair under simulated annealing."""
