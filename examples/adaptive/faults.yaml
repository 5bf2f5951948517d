# Abilene with links that queue. suite.py adds the faults; n8 only forwards and caches, so that
# every request can still be answered while it is down.
version: 2
name: Adaptive under faults

topology:
  builtin: abilene
  link: {rate: 100 objects/s, delay: 10ms}

catalog:
  objects: 2000
  size: 8KiB
  origins: {at: &edge [n0, n1, n2, n3, n4, n5, n6, n7, n9, n10]}

workload:
  - {popularity: {zipf: 0.8}, at: *edge, rate: 20/s, duration: 100s, warmup: 30s, timeout: 1s}

routers:
  cache: adaptive
  tiers:
    - {name: dram, medium: memory, capacity: 10 objects}
    - {name: ssd, medium: file, capacity: 100 objects, rate: 200 objects/s}
