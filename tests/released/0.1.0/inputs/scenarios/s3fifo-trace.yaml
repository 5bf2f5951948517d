# A trace with sizes and clients, a filter, and a warm-up by count.
version: 1
topology:
  links: [[a, hub], [b, hub], [hub, server]]
  roles: {consumer: [a, b], origin: server}
  link: {delay: 3ms}
workload:
  - {trace: requests.csv, where: {method: GET}, warmup: 100 requests}
routers:
  cache: s3fifo
  tiers: [{capacity: 150kB}]
