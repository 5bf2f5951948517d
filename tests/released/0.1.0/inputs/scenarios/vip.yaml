# Links and tiers rated in objects, with costs, as in the VIP paper.
version: 1
seed: 3
topology: {builtin: abilene, link: {rate: 10 objects/s}}
catalog: {objects: 100}
workload:
  - {popularity: {zipf: 0.75}, rate: 5/s, duration: 20s, timeout: 1000s}
routers:
  cache: {name: vip, omega: 0.25}
  aggregate: false
  tiers:
    - {name: dram, capacity: 2 objects, rate: 20 objects/s, admit_cost: 4, evict_cost: 2, read_on_evict: true}
    - {name: ssd, medium: file, capacity: 10 objects, rate: 10 objects/s, admit_cost: 2, evict_cost: 1}
