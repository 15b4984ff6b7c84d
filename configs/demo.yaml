# The chip of `make demo`: 16 RISC-V PEs on a mesh.
#   build/nocvp run configs/demo.yaml --firmware build/sw/matmul.elf --vcd --flits
clock_mhz: 100
network:
  size: 4x4
  vcs: 2
  buffer_flits: 8
  flit_bits: 32
pe:
  timing: pipeline   # the cycles of the Ibex core
  memory_kib: 1024
