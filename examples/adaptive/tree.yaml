# Objects of many sizes, in a tree whose routers have three tiers.
version: 2
name: Adaptive on a tree

topology:
  generate: {name: tree, depth: 3, fanout: 3}
  roles: {origin: root, consumer: leaves}
  link: {rate: 50Mbit/s, delay: 5ms}

catalog:
  objects: 5000
  size: {lognormal: 12kB, sigma: 1, max: 1MB}

workload:
  - {popularity: {zipf: 0.85}, locality: {repeat: 15%}, rate: 15/s, duration: 60s, warmup: 20s}

routers:
  cache: adaptive
  tiers:
    - {name: dram, medium: memory, capacity: 300kB}
    - {name: ssd, medium: file, capacity: 2MB, rate: 100MB/s}
    - {name: disk, medium: file, capacity: 8MB, rate: 5MB/s}
