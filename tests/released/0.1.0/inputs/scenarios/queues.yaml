# Randomness in the graph, the links' service and every kind of policy.
version: 1
seed: 7
topology:
  generate: {name: barabasi-albert, nodes: 12}
  link: {rate: 100 objects/s, service: exponential, delay: {uniform: [1ms, 10ms]}}
catalog: {objects: 200, size: 1KiB, origins: {at: {count: 3}, copies: 2}}
workload:
  - {popularity: {zipf: 0.7, plateau: 5}, rate: {total: 100/s}, duration: 10s, admit: 90%}
routers:
  cache: random
  placement: probcache
  forwarding: random
  tiers: [{capacity: 50%, per: network}]
