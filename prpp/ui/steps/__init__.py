"""The three steps: streets, frequencies and the plan."""
