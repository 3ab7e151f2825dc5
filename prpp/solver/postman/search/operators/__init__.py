"""The moves. Each changes the plan through its journal, and leaves `mend` and `finish` to do."""
