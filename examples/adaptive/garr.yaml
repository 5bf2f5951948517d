# GARR with two tiers at each router. suite.py puts other workloads in place of this one.
version: 2
name: Adaptive on GARR

topology:
  builtin: garr-icarus
  routing: least-weight

catalog:
  objects: 20000
  size: 8KiB

workload:
  - mix: {web: 30%, p2p: 40%, video: 30%}
    locality: {repeat: 10%}
    rate: 5/s
    requests: 100000
    warmup: 50%

routers:
  cache: adaptive
  tiers:
    - {name: dram, medium: memory, capacity: 4 objects}
    - {name: ssd, medium: file, capacity: 33 objects}
