"""Plans from nothing or from an earlier plan, for the search to improve."""
