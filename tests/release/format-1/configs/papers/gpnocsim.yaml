# The network of gpNoCsim (Hossain et al.): two cycles a hop, buffers on both sides of the switch.
# docs/accuracy.md has its figures beside ours.
#   build/nocvp run configs/papers/gpnocsim.yaml
#   build/nocvp run configs/papers/gpnocsim.yaml --set 'network={topology: fat_tree, routing: auto}'
network:
  size: 4x4
  routing: yx
  vcs: 4
  buffer_flits: 4
  output_buffer_flits: 4
  flit_bits: 64
  route_cycles: 0
  vc_allocation_cycles: 0
  switch_traversal_cycles: 0
  credit_cycles: 0
ni:
  interleave: true
  queue_packets: 200
traffic:
  rate: 0.1
  packet_flits: 25     # 200 bytes
run:
  warmup_cycles: 8000
  cycles: 80000
