"""A plan and its routes."""
