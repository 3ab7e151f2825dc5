"""Streets from centrelines, graphs, edge lists and the demo, and the builder behind them all."""
