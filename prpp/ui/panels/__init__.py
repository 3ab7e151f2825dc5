"""The parts of the page that the steps and the stage put together."""
