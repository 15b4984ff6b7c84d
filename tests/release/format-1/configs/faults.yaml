# Traffic over links that fail. Noise costs retransmissions, a spare mends the stuck wire, and the
# dead link stops itself, after which the routing goes round it. The interfaces resend what was lost.
#   build/nocvp run configs/faults.yaml --vcd --flits
#   build/nocvp run configs/faults.yaml --set traffic.enabled=false --firmware build/sw/matmul.elf
network:
  size: 4x4
links:
  bit_error_rate: 1e-5   # for each wire and transfer
  spare_wires: 1
faults:
  - {cycle: 2000, until: 2500, link: [9, 10], kind: noise, bit_error_rate: 0.001}
  - {cycle: 3000, link: [1, 2], kind: stuck_wire, wire: 3}
  - {cycle: 5000, link: [5, 6], kind: dead}
  # - {cycle: 8000, router: 15, kind: dead}
  # - {cycle: [1000, 9000], link: random, count: 2, kind: dead}
ni:
  reliable: true
traffic:
  rate: 0.1
