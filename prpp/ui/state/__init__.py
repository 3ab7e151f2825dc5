"""What a planner is working on, and the edits that change it."""
