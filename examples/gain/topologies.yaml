# The experiment of Ioannidis and Yeh, "Jointly Optimal Routing and Caching for Arbitrary Network
# Topologies", with a variant for each of its networks. `compare.py`, beside this file, runs it.
version: 2

topology:
  generate: grid-2d
  link: {weight: {uniform: [1, 100]}, delay: 0ms}
  routing: least-weight

catalog: {objects: 300, size: 1KiB}

workload:
  - demand: {pairs: 1000, sources: 20}
    duration: 5000s
    warmup: 1000s

routers:
  cache: lru
  forwarding: shortest-path
  aggregate: false
  tiers:
    - {name: dram, capacity: 3 objects}

variants:
  cycle:
    <<: &small
      catalog.objects: 10
      workload.0.demand: {pairs: 100, sources: 10}
      routers.tiers.0.capacity: 2 objects
    topology.generate: cycle
  grid-2d: {topology.generate: grid-2d}
  hypercube: {topology.generate: hypercube}
  expander: {topology.generate: expander}
  erdos-renyi: {topology.generate: erdos-renyi}
  regular: {topology.generate: regular}
  watts-strogatz: {topology.generate: watts-strogatz}
  small-world: {topology.generate: small-world}
  barabasi-albert: {topology.generate: barabasi-albert}
  geant-22: {<<: *small, topology.generate: null, topology.builtin: geant-22}
  abilene-9:
    <<: *small
    topology.generate: null
    topology.builtin: abilene-9
    workload.0.demand: {pairs: 90, sources: 9}
  dtelekom-68: {topology.generate: null, topology.builtin: dtelekom-68}
