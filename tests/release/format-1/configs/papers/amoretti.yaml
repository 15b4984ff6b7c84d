# Figure 10 of Amoretti: the hit ratio of cores and memories, against the time between tasks and the
# length K of the switches' queues. A cycle is 0.1 ns. Each run has 5,000 tasks; the paper's last 100 ms.
#   build/nocvp sweep configs/papers/amoretti.yaml
clock_mhz: 10000
network: {level: capacity, size: 4x4}
capacity: {switch: queue, queue_messages: 5, service_cycles: 50, transmission_cycles: 10}
workload: {kind: memory, tasks: 5000, gap_cycles: 200, task_cycles: 100, memory_cycles: 1000, message_bytes: 4}
sweep:
  title: Hit ratio against the time between tasks
  vary:
    capacity.queue_messages: [1, 3, 5, 7]
    workload.gap_cycles: [20, 40, 60, 100, 200, 400, 1000]
  seeds: 10
  y: hit_ratio
