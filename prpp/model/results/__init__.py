"""What follows from a plan: its figures, its cost and how it compares."""
