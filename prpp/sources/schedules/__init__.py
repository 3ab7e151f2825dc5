"""Schedules and zones: which streets are served, how often and on which days."""
