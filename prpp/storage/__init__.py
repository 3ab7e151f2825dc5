"""What prpp stores and reads back: projects, autosaves and plans."""
