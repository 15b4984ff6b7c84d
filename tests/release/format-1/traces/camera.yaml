# A task graph for configs/tasks.yaml.
tasks:
  sensor: {node: 0, cycles: 200, sends: {filter: 1024}}
  filter: {node: 4, cycles: [1500, 2500], sends: {detect: 1024, encode: 1024}}
  detect:
    node: 5
    cycles: 600
    threads: 2
    calls: {classify: {chance: 0.3, bytes: 256, reply_bytes: 8}}
    sends: {encode: 16}
  classify: {node: 2, cycles: 3000}
  encode: {node: 8, cycles: 1200}
