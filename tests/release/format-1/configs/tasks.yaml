# A task graph with no firmware, on PEs of differing speed.
#   build/nocvp run configs/tasks.yaml
#   build/nocvp sweep configs/tasks.yaml --vary network.level=interface,capacity,flit
#   build/nocvp run --set 'workload={graph: traces/pipeline.tgff, placement: round_robin}'
network:
  size: 3x3
workload:
  graph: ../traces/camera.yaml
  iterations: 50
  period_cycles: 1500
  speeds: {4: 2}
