# Gholami's task distributor: each task passes three PEs of differing speed.
#   build/nocvp sweep configs/distributor.yaml --vary workload.policy=round_robin,adaptive --set sweep.y=task_cycles
network:
  level: capacity
  size: 3x3
workload:
  kind: distributor
  tasks: 2000
  gap_cycles: 70
  task_cycles: 100
  speeds: {0: 0.5, 4-6: 2}
