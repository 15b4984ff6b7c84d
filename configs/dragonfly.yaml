# A balanced dragonfly of 72 nodes: 9 groups of 4 routers, with one long link between any two groups.
#   build/nocvp run configs/dragonfly.yaml && build/nocvp report nocvp-out
# When each group sends only to the next, minimal routing saturates near 0.11, and Valiant near 0.3:
#   build/nocvp sweep configs/dragonfly.yaml --set traffic.pattern=next_group --saturation \
#     --vary network.routing=dragonfly,valiant,ugal
network:
  topology: dragonfly
  concentration: 2     # nodes on a router
  group_routers: 4
  global_links: 2      # from each router to other groups
  routing: ugal
  vcs: 3
  buffer_flits: 32
links:
  global_latency_cycles: 10
traffic:
  rate: 0.2
