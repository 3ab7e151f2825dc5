"""Fail if some of prpp's modules import each other in a circle, even inside a function."""

import sys

import grimp
import networkx as nx

imports = grimp.build_graph("prpp", cache_dir=None)
graph = nx.DiGraph(
    (module, imported)
    for module in imports.modules
    for imported in imports.find_modules_directly_imported_by(module) - {module}
)
knots = [knot for knot in nx.strongly_connected_components(graph) if len(knot) > 1]
for knot in knots:
    print("Import cycle:", " -> ".join(step[0] for step in nx.find_cycle(graph.subgraph(knot))))
if knots:
    sys.exit(1)
print("No import cycle.")
