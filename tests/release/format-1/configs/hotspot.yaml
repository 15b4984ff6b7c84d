# Bursty traffic towards two memory controllers, with one loud node and a silent row.
#   build/nocvp run configs/hotspot.yaml --flits && build/nocvp trace nocvp-out
network:
  size: 6x4
traffic:
  pattern: hotspot
  hotspot_nodes: [0, 5]
  hotspot_fraction: 0.4
  rate: 0.05
  node_rates: {14: 0.2, 18-23: 0}
  gaps: exponential
  lengths: exponential   # with packet_flits as the mean
  packet_flits: 6
