# Drawn demand on weighted links, with the bound on the caching gain.
version: 1
bound: true
topology:
  generate: {name: cycle, nodes: 8}
  link: {weight: {uniform: [1, 100]}}
  routing: least-weight
catalog: {objects: 10, size: 1KiB}
workload:
  - {demand: {sources: 4, pairs: 20}, duration: 400s, warmup: 100s}
routers:
  cache: pga
  tiers: [{capacity: 2 objects}]
