"""Long work, which runs beside the page."""
