network:
  size: 3x3
  vcs: 2
pe:
  firmware: ring.elf
