# Why LRU can be arbitrarily far from the best. u asks for two objects equally often, and v can hold
# one. Object 2 is M = 100 away, so holding it costs 1.5 a second. LRU, FIFO and random hold it half
# the time, and cost 0.25 M + 1.25 = 26.25.
#
#   tiernet run examples/star.yaml --backend sim --set routers.cache=lru
#   tiernet run examples/star.yaml --speed 200 --set routers.cache=pga
#
# At that speed real routers may warn that they are late. That blurs delays, but hardly the cost.
version: 2

topology:
  links:
    - {from: u, to: v, weight: 1}
    - {from: v, to: s1, weight: 1}
    - {from: v, to: s2, weight: 100}
  roles: {consumer: u, origin: [s1, s2]}

catalog:
  size: 1KiB
  origins: [{object: 1, origin: s1}, {object: 2, origin: s2}]

workload:
  - demand:
      - {object: 1, node: u, rate: 0.5/s}
      - {object: 2, node: u, rate: 0.5/s}
    duration: 4000s
    warmup: 500s
    timeout: 10min      # still some seconds at a high --speed

routers:
  cache: lru
  aggregate: false      # as in the model, every request pays its own way
  tiers:
    - {name: dram, capacity: 1 object}
