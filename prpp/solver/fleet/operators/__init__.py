"""The moves of the search, one to a file. docs/trucks.md has a recipe for adding one.

An operator takes the state, a visit to begin at, and the rise in cost that the annealing would
accept. It changes the routes through `search.edits` only, and returns the change in driving cost
that it predicted. If it finds nothing within the threshold, it changes nothing and returns 0.
"""
