# A random mesh where each node has favourites of its own, beside a shared set that drifts.
version: 2
name: Adaptive on a mesh

topology:
  generate: {name: regular, nodes: 30}
  link: {delay: {uniform: [1ms, 20ms]}, weight: delay}
  routing: least-weight

catalog:
  size: 8KiB

workload:
  - {name: own, objects: 3000, popularity: {zipf: 0.9, ranking: per-node},
     rate: 4/s, duration: 150s, warmup: 50s}
  - {name: shared, objects: 3000, popularity: {zipf: 0.8}, shift: {every: 30s, by: 1%},
     rate: 6/s, duration: 150s, warmup: 50s}

routers:
  cache: adaptive
  tiers:
    - {name: dram, medium: memory, capacity: 60 objects}
