# The bufferless network of HeRCLab's nocsim. Its ADOR is priority oldest, and its DOR is fixed.
#   build/nocvp run configs/papers/nocsim.yaml --set traffic.rate=0.15
#   build/nocvp run configs/papers/nocsim.yaml --set network.topology=one_way_torus --set traffic.rate=0.05
network:
  size: 10x10
  router: deflection
  priority: oldest
traffic:
  rate: 0.1
  packet_flits: 1
run:
  warmup_cycles: 1000
  cycles: 19000
