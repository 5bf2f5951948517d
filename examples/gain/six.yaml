# Six nodes and six demands on given paths: small enough for brute force, and hard enough that the
# methods differ. With empty caches it costs 181 a second; the best placement gains 150.
#
#   tiernet plan examples/gain/six.yaml --method lp --out plan.yaml
#   tiernet run plan.yaml --backend sim --bound
version: 2

topology:
  nodes: {n0: router, n1: router, n2: router, n3: router, n4: origin, n5: origin}
  links:
    - {from: n0, to: n1, weight: 3}
    - {from: n0, to: n2, weight: 1}
    - {from: n1, to: n2, weight: 2}
    - {from: n1, to: n3, weight: 1}
    - {from: n2, to: n3, weight: 1}
    - {from: n3, to: n4, weight: 9}
    - {from: n2, to: n5, weight: 8}
    - {from: n3, to: n5, weight: 7}

catalog:
  size: 1KiB
  origins: [{object: 0, origin: n4}, {object: 1, origin: n5}, {object: 2, origin: n4}]

workload:
  - demand:
      - {object: 0, path: [n1, n3, n4], rate: 4/s}
      - {object: 0, path: [n2, n1, n3, n4], rate: 1/s}
      - {object: 1, path: [n0, n2, n5], rate: 2/s}
      - {object: 1, path: [n1, n3, n5], rate: 3/s}
      - {object: 2, path: [n0, n1, n3, n4], rate: 3/s}
      - {object: 2, path: [n1, n2, n3, n4], rate: 4/s}
    duration: 4000s
    warmup: 2000s
    timeout: 10min

routers:
  cache: lru
  tiers:
    - {name: dram, capacity: 1 object}
