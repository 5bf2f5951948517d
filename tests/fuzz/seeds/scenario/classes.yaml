topology: {generate: {name: tree, depth: 2}, roles: {origin: root, consumer: {among: leaves, count: 2}}}
catalog: {objects: 20, size: {pareto: 1kB, shape: 1.2, max: 1MB}}
workload:
  - {mix: {web: 50%, p2p: 20%, video: 30%}, rate: {total: 9/s}, requests: 20, warmup: 20%}
  - {name: own, popularity: scan, objects: 5, size: {uniform: [1B, 9kB]}, concurrency: 2, think_time: 1ms, requests: 9}
  - {popularity: {weibull: 0.5, scale: 3}, rate: {mean_gap: [0.1s, 1s]}, arrivals: regular, duration: 2s}
  - {popularity: {zipf: 1, origin_zipf: 1}, at: n1, rates: {n1: 3/s}, duration: 2s, timeout: 1s}
routers:
  cache: {name: cost-lfu, omega: 1}
  placement: cl4m
  tiers: [{capacity: 3 objects}]
  limits: {pit_entries: 10, staging_bytes: 1MiB}
  overrides: {n1: {cache: {omega: 3}}}
