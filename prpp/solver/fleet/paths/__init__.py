"""The roads between visits, and the cheapest way from any visit to any other."""
