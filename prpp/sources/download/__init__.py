"""Finding a place and downloading its streets."""
