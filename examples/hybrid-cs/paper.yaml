# The experiment of "CacheQueue: Efficient Cache Queue Usage in a NDN". `reproduce`, beside this
# file, runs all of it. The paper gives only the number of nodes, the Interest rate, the payload and
# the capacity; the rest is reconstructed. Capacities are a hundredth of the paper's, since the
# policy depends on the rate and not on the capacity, and a store of 60,000 takes long to fill.
version: 2
name: Hybrid-CS on a mesh

topology:
  generate: {name: barabasi-albert, nodes: 55, degree: 2}
  roles:
    origin: {count: 3, max_degree: 2}
    consumer: {count: 6, max_degree: 3}
  link: {delay: 1ms}

catalog:
  objects: 30000
  size: 1024B

workload:
  - {name: requests, popularity: {zipf: 0.8}, rate: 3000/s, requests: 120000, warmup: 33%}

routers:
  cache: hybrid-cs
  forwarding: shortest-path
  tiers:
    - {name: store, medium: memory, capacity: 600 objects}

variants:
  lru: {routers.cache: {name: lru, recency: insertion}}
  priority-fifo: {routers.cache: priority-fifo}
  hybrid-cs: {routers.cache: hybrid-cs}
