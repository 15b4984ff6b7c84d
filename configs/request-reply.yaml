# Requests and their replies, each on a VC of its own. A node takes a request only once its queue has
# room for the reply.
#   build/nocvp check configs/request-reply.yaml && build/nocvp run configs/request-reply.yaml
# With --set classes.response.vcs=0 they share a VC, so a reply can wait behind the requests that wait
# for it. Then `check` fails, and the run deadlocks.
network:
  size: 4x4
  vcs: 2
  buffer_flits: 4
classes:
  - {name: request, vcs: 0, packet_flits: 2, reply: response, service_cycles: 10, outstanding: 16}
  - {name: response, vcs: 1, packet_flits: 5, queue_packets: 2}
traffic:
  rate: 0.06   # of the requests
