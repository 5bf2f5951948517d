# HCM against LRU on real routers with real files:
#   tiernet sweep examples/hcm/wear.yaml
version: 2
name: SSD wear

topology:
  generate: {name: tree, depth: 1, fanout: 2}

catalog:
  objects: 5000
  size: 32KiB
  origins: {at: root}

workload:
  - {popularity: {zipf: 0.8}, at: leaves, rate: 400/s, duration: 5s}

routers:
  cache: hcm
  tiers:
    - {name: dram, medium: memory, capacity: 10 objects}
    - {name: ssd, medium: file, capacity: 100 objects}

variants:
  lru: {routers.cache: lru}
  hcm: {routers.cache: hcm}
