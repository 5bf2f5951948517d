# A generated tree, and a warm-up by share.
version: 1
topology:
  generate: {name: tree, depth: 2, fanout: 2}
  link: {delay: 2ms}
catalog: {objects: 500, size: 4KiB, origins: {at: root}}
workload:
  - {popularity: {zipf: 0.8}, at: leaves, rate: 100/s, duration: 10s, warmup: 20%}
routers:
  cache: {name: hcm, load: 0.2}
  tiers:
    - {name: dram, capacity: 5 objects}
    - {name: ssd, medium: file, capacity: 40 objects}
