version: 1
topology: {builtin: abilene, link: {rate: 20Mbit/s, delay: 5ms}}
catalog: {objects: 300, size: 8KiB}
workload:
  - {popularity: {zipf: 0.85}, rate: 15/s, duration: 20s, warmup: 5s}
routers:
  cache: adaptive
  tiers:
    - {name: dram, capacity: 4 objects}
    - {name: ssd, medium: file, capacity: 20 objects, rate: 100MB/s, write_budget: 2 objects/s}
