# A torus with adaptive routing. Two of the VCs are its escape.
#   build/nocvp check configs/torus.yaml
#   build/nocvp run configs/torus.yaml --set network.routing=dateline
network:
  topology: torus
  size: 6x6
  vcs: 4
  routing: minimal_adaptive
  selection: free_buffers
traffic:
  pattern: transpose
  rate: 0.3
