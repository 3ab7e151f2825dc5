"""A town's records of routes as they were driven."""
