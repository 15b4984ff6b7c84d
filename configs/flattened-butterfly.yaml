# A flattened butterfly of 64 nodes. Each router has a link to every other in its row and its column,
# so a packet passes at most three routers.
#   build/nocvp run configs/flattened-butterfly.yaml && build/nocvp report nocvp-out
network:
  topology: flattened_butterfly
  size: 4x4              # routers
  concentration: 2x2     # nodes on a router
  link_delay: by_length  # a cycle for each node that a link passes
  vcs: 2
  buffer_flits: 16
traffic:
  rate: 0.2
