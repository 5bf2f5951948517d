# A plan, which is also a scenario: `tiernet run` carries it out.
version: 1
topology:
  links:
    - [a, b]
    - [b, c]
  link: {rate: 200 objects/s, delay: 2ms}
catalog: {objects: 30, size: 4KiB}
workload:
  - popularity: {zipf: 0.9}
    rate: 20/s
    duration: 2s
routers:
  tiers:
    - {name: dram, capacity: 5 objects, admit_cost: 4, evict_cost: 2}
  cache: static
seed: 1
name: study
plan:
  format: 1
  made_with: {objective: gain, method: greedy}
  expected: {value: 29.75603871, upper_bound: 30.05741721, routing_cost: 19.25010642, caching_gain: 29.75603871}
  placement:
    a: [0, 1, 2, 3, 8]
    b: [0, 10, 11, 12, 15]
    c: [1, 2, 3, 4, 5]
