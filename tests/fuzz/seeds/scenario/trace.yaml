topology: {links: [[a, b]]}
workload: [{trace: table, columns: {object: sku}, where: {op: [get]}, time_scale: 0.5, start: 1s}]
===
time,sku,op
1,x,get
2,y,put
