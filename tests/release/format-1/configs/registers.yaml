network:
  size: 3x2
pe:
  firmware: registers.elf
