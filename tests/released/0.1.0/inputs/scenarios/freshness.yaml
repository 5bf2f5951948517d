# One class refuses stale copies, and the other has a flash crowd.
version: 1
topology: {links: [[a, b], [b, c], [c, d]], link: {delay: 10ms}}
catalog: {objects: 50, size: 2KiB, origins: {at: d}, freshness: [500ms, 3s]}
workload:
  - {name: strict, popularity: {zipf: 1}, at: [a, b], rate: 20/s, duration: 10s, must_be_fresh: true}
  - name: crowd
    popularity: {zipf: 0.6}
    at: a
    rate: 20/s
    duration: 10s
    locality: {repeat: 15%}
    flash: {start: 4s, duration: 1s, factor: 5}
routers:
  cache: fifo
  tiers: [{capacity: 15 objects}]
  overrides: {c: {cache: slru}}
