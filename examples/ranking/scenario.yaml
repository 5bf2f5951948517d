# One two-tier scenario for all cache policies. `rank`, beside this file, runs each on it.
version: 2
name: Every cache policy

topology:
  builtin: abilene
  link: {rate: 1Gbit/s, delay: 10ms}

catalog:
  objects: 2000
  size: 8KiB
  origins: {assign: in-turn}    # the same for every seed, so that one plan for `static` fits all

workload:
  - {popularity: {zipf: 0.8}, locality: {repeat: 10%}, rate: 20/s, duration: 200s, warmup: 50%}

routers:
  tiers:
    - {name: dram, medium: memory, capacity: 10 objects}
    - {name: ssd, medium: file, capacity: 100 objects, rate: 200MB/s}
