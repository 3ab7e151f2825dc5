"""What residents are told: their street's days and dates, and what changes."""
