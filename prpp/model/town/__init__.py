"""A town as its map has it, and what the planner has said about its streets."""
