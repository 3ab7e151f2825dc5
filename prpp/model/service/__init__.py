"""What is to be collected, when, and with which trucks."""
