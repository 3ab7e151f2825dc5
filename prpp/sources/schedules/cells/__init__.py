"""Reading what a cell says about frequencies, days, weeks and sides, in many languages."""
