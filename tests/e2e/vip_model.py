"""The VIP paper's network under two-tier LRU, written apart from tiernet as a check on it."""

import csv
import heapq
import itertools
from collections import defaultdict

LINK_SECONDS = 0.1
TIER_SECONDS = (0.05, 0.1)
TIER_PLACES = (5, 100)


def read_rows(path):
    with path.open() as file:
        return list(csv.reader(file))[1:]


class Model:
    """With `leak`, a victim that lands in a tier which holds it already uses up a place for good,
    as in the authors' simulator. Without, it replaces the other copy."""

    def __init__(self, folder, network, leak):
        self.leak = leak
        self.neighbours = defaultdict(list)
        for a, b in read_rows(folder / f"{network}-links.csv"):
            self.neighbours[a].append(b)
            self.neighbours[b].append(a)
        self.origins = dict(read_rows(folder / f"{network}-origins.csv"))
        self.hops = {node: self.hops_to(node) for node in self.neighbours}
        self.tiers = {node: (set(), set()) for node in self.neighbours}
        self.taken, self.hits = defaultdict(int), 0
        self.asked, self.busy, self.round_trip = {}, defaultdict(float), defaultdict(float)
        self.events, self.order, self.now, self.delay = [], itertools.count(), 0.0, 0.0
        for time, node, name in read_rows(folder / f"{network}-requests.csv"):
            self.at(float(time), self.interest, node, name, float(time), [])

    def hops_to(self, origin):
        hops, frontier = {origin: 0}, [origin]
        for node in frontier:
            for other in set(self.neighbours[node]) - hops.keys():
                hops[other] = hops[node] + 1
                frontier.append(other)
        return hops

    def delay_and_hits(self):
        while self.events:
            self.now, _, action, arguments = heapq.heappop(self.events)
            action(*arguments)
        return self.delay, self.hits

    def at(self, time, action, *arguments):
        heapq.heappush(self.events, (time, next(self.order), action, arguments))

    def occupy(self, server, seconds):
        self.busy[server] = max(self.now, self.busy[server]) + seconds
        return self.busy[server]

    def tier_of(self, node, name):
        return next((j for j, tier in enumerate(self.tiers[node]) if name in tier), None)

    def interest(self, node, name, start, path):
        self.asked[node, name] = self.now
        hops = self.hops[self.origins[name]]
        if hops[node] == 0:
            self.data(node, name, start, path)
        elif (j := self.tier_of(node, name)) is not None:
            self.hits += 1
            self.at(self.occupy((node, j), TIER_SECONDS[j]), self.data, node, name, start, path)
        else:
            closer = [other for other in self.neighbours[node] if hops[other] < hops[node]]
            up = min(closer, key=lambda other: self.round_trip[node, other])
            leaves = self.occupy((node, up), 0)
            self.at(leaves, self.interest, up, name, start, [*path, (node, self.now)])

    def data(self, node, name, start, path, came_from=None, sent=0.0):
        self.round_trip[node, came_from] = self.now - sent
        if node != self.origins[name] and self.tier_of(node, name) is None:
            self.offer(node, name, 0)
        if not path:
            self.delay += self.now - start
            return
        down, sent = path[-1]
        arrives = self.occupy((node, down), LINK_SECONDS)
        self.at(arrives, self.data, down, name, start, path[:-1], node, sent)

    def offer(self, node, name, first_tier):
        if not self.leak and (j := self.tier_of(node, name)) is not None:
            self.tiers[node][j].remove(name)
            self.taken[node, j] -= 1
        for j in range(first_tier, 2):
            tier = self.tiers[node][j]
            if self.taken[node, j] < TIER_PLACES[j]:
                self.taken[node, j] += 1
            else:
                victim = min(tier, key=lambda other: self.asked[node, other])
                if self.asked[node, victim] >= self.asked[node, name]:
                    continue
                tier.remove(victim)
                read = self.occupy((node, j), TIER_SECONDS[j])
                if j == 0:
                    self.at(read, self.offer, node, victim, 1)
            tier.add(name)
            self.occupy((node, j), TIER_SECONDS[j])
            return
