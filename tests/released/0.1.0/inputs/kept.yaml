# The tier has room for every object, so a second run needs no origin.
version: 1
topology: {links: [[edge, far]], roles: {origin: far}}
catalog: {objects: 6, size: 10KiB}
workload:
  - {popularity: scan, rate: 10/s, arrivals: regular, requests: 6, timeout: 5min}
routers:
  tiers: [{medium: file, capacity: 10 objects, path: tiers, keep: true}]
