# A stencil on 14 PEs with data caches. Its grid is interleaved over two channels of DDR4, which lie
# in opposite corners. docs/memory.md varies this chip.
#   build/nocvp run configs/stencil.yaml
clock_mhz: 1000
network:
  size: 4x4
pe:
  firmware: stencil
tiles:
  all:
    dcache: {kib: 4, line_bytes: 64}
  0,15:
    kind: memory
    base: 0xa0000000
    timing: ddr4_2400
    interleave_bytes: 64
    cached: true
