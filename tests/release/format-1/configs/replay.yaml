# Replays a list of packets, and writes the times of each to packets.csv.
#   build/nocvp run configs/replay.yaml --flits && build/nocvp trace nocvp-out --packet 2
network:
  size: 4x4
traffic:
  trace: ../traces/contention.csv   # relative to this file
