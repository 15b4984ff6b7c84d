# Synthetic traffic on BookSim 2's default router. Expect a mean latency near 40 cycles; the network
# saturates near a rate of 0.4.
#   build/nocvp run configs/uniform.yaml --set traffic.rate=0.3
network:
  size: 8x8
  vcs: 4
  buffer_flits: 8
traffic:
  pattern: uniform
  rate: 0.2            # flits per node and cycle
  packet_flits: 4
  include_self: true   # as BookSim does
run:
  warmup_cycles: 5000
  cycles: 30000
