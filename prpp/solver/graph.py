"""An undirected multigraph with the few algorithms that postman tours and their bound rest on."""

from dataclasses import dataclass
from functools import cached_property
from threading import Lock

import numpy as np
from scipy.sparse import csgraph, csr_matrix

from prpp.model.arrays import Bools, Floats, Ints
from prpp.solver.matching import Matcher, matcher
from prpp.solver.problem import Problem

# PyMatching is exact for whole weights below this, and takes no larger ones.
_HEAVIEST = 2**24 - 1
# Its time grows much faster than the size of a connected graph, so a larger one goes by districts.
_MOST_NODES = 8000
_DISTRICT_NODES = 1000
_CUTS = 3  # ways in which a large graph is cut into districts
_ONE_MATCHING = Lock()  # a matcher holds one problem at a time, and workers share it


@dataclass(frozen=True, eq=False)
class Graph:
    """Loops, parallel edges and zero lengths are allowed."""

    nodes: int
    u: Ints
    v: Ints
    length: Ints

    @classmethod
    def of(cls, problem: Problem) -> "Graph":
        """The streets of a problem."""
        return cls(problem.nodes, problem.u, problem.v, problem.length)

    def degree(self, passes: Ints | Bools) -> Ints:
        """Per node, how many passes begin or end there."""
        ends = np.bincount(self.u, passes, self.nodes) + np.bincount(self.v, passes, self.nodes)
        return ends.astype(np.int64)

    def pieces(self, edges: Bools) -> Ints:
        """Per node, a label that it shares with the nodes joined to it by `edges`."""
        matrix = self._matrix(self.u[edges], self.v[edges])
        return csgraph.connected_components(matrix, directed=False)[1].astype(np.int64)

    def stops(self, edges: Bools, depot: int) -> Ints:
        """The pieces that `edges` and the depot form, numbered from 0; other nodes get -1."""
        visited = self.degree(edges) > 0
        if depot >= 0:
            visited[depot] = True
        piece = np.full(self.nodes, -1)
        piece[visited] = np.unique(self.pieces(edges)[visited], return_inverse=True)[1]
        return piece

    def bridges(self, edges: Bools) -> Bools:
        """Those of `edges` that lie on no cycle of `edges`."""
        # Point a depth-first tree away from its root and all else back: only bridges stay one-way.
        ids = np.flatnonzero(edges)
        u, v = self.u[ids], self.v[ids]
        roots = np.unique(self.pieces(edges), return_index=True)[1]
        whole = self._matrix(np.r_[u, roots[:-1]], np.r_[v, roots[1:]])
        order, parent = csgraph.depth_first_order(whole, 0, directed=False)
        rank = np.argsort(order)
        upper, lower = np.where(rank[u] < rank[v], (u, v), (v, u))
        tree = np.flatnonzero(parent[lower] == upper)
        tree = tree[np.unique(lower[tree], return_index=True)[1]]
        upper[tree], lower[tree] = lower[tree], upper[tree]
        arcs = self._matrix(lower, upper)
        arcs.sum_duplicates()  # SciPy's strong components can run for ever on repeated entries
        block = csgraph.connected_components(arcs, connection="strong")[1]
        return edges & (block[self.u] != block[self.v])

    @property
    def is_city(self) -> bool:
        """Whether the graph is too large for exact matchings."""
        return self.nodes > _MOST_NODES

    def t_join(self, odd: Bools) -> Bools:
        """A set of edges that has odd degree at exactly the nodes `odd`.

        It is the shortest, unless an edge is very long or the graph is a city. There, neighbours
        are paired first, and then matched again by districts, several times with other borders.
        """
        if not self.is_city or not odd.any():
            return self._match(odd)
        border, gaps, parent = self._gaps(_numbered(odd))
        join = self._paths(border[gaps._pair_all()], parent) % 2 == 1
        for inner, districts in self._districts:
            join[inner] = districts._match(districts.degree(join[inner]) % 2 == 1)
        return join

    def pairs(self, odd: Bools) -> Ints:
        """The nodes `odd` in rows of two, so that the distances within rows add up to least."""
        if not odd.any():
            return np.zeros((0, 2), np.int64)
        with _ONE_MATCHING:
            return self._matching.pairs(odd)

    def t_join_bound(self, odd: Bools) -> int:
        """A length that no T-join is under. It is met wherever `t_join` is exact."""
        if not self.is_city or not odd.any():
            return int((self.length[self._match(odd)] // self._unit).sum()) * self._unit
        # Each odd node pays for half the way to the nearest other one.
        _, gaps, _ = self._gaps(_numbered(odd))
        nearest = np.full(gaps.nodes, gaps.length.max())
        np.minimum.at(nearest, np.r_[gaps.u, gaps.v], np.tile(gaps.length, 2))
        return int(nearest.sum()) // 2

    def links(self, piece: Ints) -> Bools:
        """Edges that join the pieces from `stops`: a spanning tree of shortest paths (Mehlhorn)."""
        if piece.max(initial=0) == 0:
            return np.zeros(len(self.u), bool)
        border, gaps, parent = self._gaps(piece)
        return self._paths(border[gaps._spanning_tree()], parent) > 0

    def _paths(self, edges: Ints, parent: Ints) -> Ints:
        """The passes over some edges and on from both ends of each, as far as `parent` leads."""
        steps, front = [edges], np.r_[self.u[edges], self.v[edges]]
        while len(front := front[parent[front] >= 0]):
            steps.append(self._between(front, parent[front]))
            front = parent[front]
        return np.bincount(np.concatenate(steps), minlength=len(self.u))

    def _gaps(self, piece: Ints) -> tuple[Ints, "Graph", Ints]:
        """The edges whose ends are nearest to different pieces, the graph of the paths that they
        give between pieces, and each node's next step towards its piece.
        """
        distance, parent, source = self._nearest(np.flatnonzero(piece >= 0))
        near = np.where(source >= 0, piece[np.maximum(source, 0)], -1)
        border = np.flatnonzero(near[self.u] != near[self.v])
        u, v = self.u[border], self.v[border]
        across = (distance[u] + self.length[border] + distance[v]).astype(np.int64)
        return border, Graph(int(piece.max()) + 1, near[u], near[v], across), parent

    def _nearest(self, sources: Ints, *, unweighted: bool = False) -> tuple[Floats, Ints, Ints]:
        options = {"min_only": True, "return_predecessors": True, "unweighted": unweighted}
        return csgraph.dijkstra(self._distances, indices=sources, **options)

    def _match(self, odd: Bools) -> Bools:
        join = np.zeros(len(self.u), bool)
        if odd.any():
            join[self._simple] = self._matching.join(odd)
        return join

    def _pair_all(self) -> Bools:
        """Edges that give each node of a connected graph odd degree: in a city, those of a tree."""
        if not self.is_city:
            return self._match(np.ones(self.nodes, bool))
        tree = self._spanning_tree()
        matrix = self._matrix(self.u[tree], self.v[tree])
        order, parent = csgraph.breadth_first_order(matrix, 0, directed=False)
        odd_below, above = [True] * self.nodes, parent.tolist()
        for node in order[:0:-1].tolist():
            odd_below[above[node]] ^= odd_below[node]
        nodes = np.flatnonzero(odd_below)
        join = np.zeros(len(self.u), bool)
        join[self._between(nodes, parent[nodes])] = True
        return join

    @cached_property
    def _districts(self) -> list[tuple[Bools, "Graph"]]:
        """Some ways to cut the graph up: the edges on cycles inside districts, and their graph."""
        random, cuts = np.random.default_rng(0), []
        for _ in range(_CUTS):
            centres = random.choice(self.nodes, self.nodes // _DISTRICT_NODES, replace=False)
            *_, centre = self._nearest(centres, unweighted=True)
            inner = centre[self.u] == centre[self.v]
            inner &= ~self.bridges(inner)
            districts = Graph(self.nodes, self.u[inner], self.v[inner], self.length[inner])
            cuts.append((inner, districts))
        return cuts

    @cached_property
    def _unit(self) -> int:
        return int(self.length.max(initial=0)) // _HEAVIEST + 1

    def _spanning_tree(self) -> Ints:
        return self._between(*csgraph.minimum_spanning_tree(self._distances).nonzero())

    def _matrix(self, tail: Ints, head: Ints, weight: Floats | None = None) -> csr_matrix:
        order = np.argsort(tail, kind="stable")
        first = np.r_[0, np.cumsum(np.bincount(tail, minlength=self.nodes))]
        data = np.ones(len(tail)) if weight is None else weight[order]
        arrays = data, head[order].astype(np.int32), first.astype(np.int32)
        return csr_matrix(arrays, shape=(self.nodes, self.nodes))

    def _key(self, a: Ints, b: Ints) -> Ints:
        return np.minimum(a, b).astype(np.int64) * self.nodes + np.maximum(a, b)

    def _between(self, a: Ints, b: Ints) -> Ints:
        return self._simple[np.searchsorted(self._simple_ends, self._key(a, b))]

    @cached_property
    def ends(self) -> Ints:
        """Per edge, a number that it shares with the edges parallel to it."""
        return self._key(self.u, self.v)

    @cached_property
    def _simple(self) -> Ints:
        """The shortest edge between each two neighbours, in the order of `ends`."""
        order = np.lexsort((self.length, self.ends))
        order = order[self.u[order] != self.v[order]]
        return order[np.diff(self.ends[order], prepend=-1) != 0]

    @cached_property
    def _simple_ends(self) -> Ints:
        return self.ends[self._simple]

    @cached_property
    def _distances(self) -> csr_matrix:
        # SciPy reads a zero as no edge. The excess of any path stays below one unit.
        u, v = self.u[self._simple], self.v[self._simple]
        weight = self.length[self._simple] + 0.25 / self.nodes
        return self._matrix(np.r_[u, v], np.r_[v, u], np.r_[weight, weight])

    @cached_property
    def _matching(self) -> Matcher:
        edges = self._simple
        return matcher(self.nodes, self.u[edges], self.v[edges], self.length[edges] // self._unit)


def _numbered(nodes: Bools) -> Ints:
    """Each of `nodes` as a piece of its own."""
    return np.where(nodes, np.cumsum(nodes) - 1, -1)
