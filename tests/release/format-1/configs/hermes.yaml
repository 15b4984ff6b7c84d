# The Hermes router of HeMPS, which matches its VHDL edge for edge.
#   build/nocvp run configs/hermes.yaml --vcd
network:
  router: hermes
  size: 4x4
  buffer_flits: 8      # a FIFO holds one flit less
traffic:
  rate: 0.1
  packet_flits: 12     # the header and the size flit included
