# Eleven routers on Abilene, each with a small, fast DRAM tier above a large, slow SSD tier. The
# links and tiers are those of the VIP paper: slow enough for queues to build up.
version: 2
name: Abilene

topology:
  builtin: abilene
  link: {rate: 10 objects/s, delay: 0ms}

catalog:
  objects: 1000
  size: 1KiB              # small, so that the socket buffer that Linux allows any user is enough

workload:                 # the timeout is above the longest queue, and bounds the wait for a lost packet
  - {popularity: {zipf: 0.75}, rate: 10/s, duration: 90s, timeout: 5min}

routers:
  cache: vip
  aggregate: false
  tiers:
    - {name: dram, medium: memory, capacity: 5 objects, rate: 20 objects/s,
       admit_cost: 4, evict_cost: 2, read_on_evict: true}
    - {name: ssd, medium: file, capacity: 100 objects, rate: 10 objects/s,
       admit_cost: 2, evict_cost: 1, read_on_evict: true}
