version: 1
topology:
  links:
    - [a, b]
    - [b, c]
  link: {rate: 200 objects/s, delay: 2ms}
catalog: {objects: 30, size: 4KiB}
workload:
  - popularity: {zipf: 0.9}
    rate: 20/s
    duration: 2s
routers:
  cache: lru
  tiers:
    - {name: dram, capacity: 5 objects, admit_cost: 4, evict_cost: 2}
seed: 1
name: study
