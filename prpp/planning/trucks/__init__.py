"""From surveyed work to the trucks' routes, by way of their solver."""
