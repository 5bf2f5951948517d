version: 1
seed: 2
topology: {builtin: abilene-9, link: {delay: 5ms, rate: 1Gbit/s, loss: 1%}}
catalog: {objects: 20, size: 64KiB, chunk: 4KiB, freshness: [1s, 0s]}
workload:
  - {popularity: {zipf: 0.75}, rate: 2/s, duration: 3s, warmup: 1s}
routers:
  cache: lru
  tiers:
    - &tier {name: dram, capacity: 10%, per: network}
    - {<<: *tier, name: ssd, medium: file, capacity: 10MiB, rate: 5MB/s, write_budget: 3 DWPD}
variants:
  wary: {routers.cache: vip, routers.cache.omega: 0.25, routers.tiers.ssd.capacity: 4 objects}
