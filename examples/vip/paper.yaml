# The experiment of Mutlu and Yeh, "Cost-aware Joint Caching and Forwarding in Networks with
# Heterogeneous Cache Resources". `reproduce`, beside this file, runs it on Abilene and GEANT.
version: 2
name: VIP on Abilene

topology:
  builtin: abilene
  link: {rate: 10 objects/s, delay: 0ms}

catalog:
  objects: 1000
  size: 8KiB            # one chunk, so that an object crosses a link whole

workload:
  - popularity: {zipf: 0.75}
    rate: 10/s
    duration: 100s
    timeout: 1h         # the network is overloaded, and the paper has no timeouts

routers:
  cache: vip
  messages: ideal       # the paper's counts cross a link at once, and cost it nothing
  aggregate: false
  tiers:
    - {name: dram, medium: memory, capacity: 5 objects, rate: 20 objects/s,
       admit_cost: 4, evict_cost: 2, read_on_evict: true}
    - {name: ssd, medium: file, capacity: 100 objects, rate: 10 objects/s,
       admit_cost: 2, evict_cost: 1, read_on_evict: true}
