# A class with priority keeps its latency, near 37 cycles, while the other saturates near 0.4.
#   build/nocvp sweep configs/priority.yaml
#   build/nocvp sweep configs/priority.yaml --set classes.urgent.priority=0   # its own VC alone
network:
  size: 8x8
  vcs: 8
  buffer_flits: 8
classes:
  - {name: urgent, vcs: 0, priority: 1, rate: 0.02}
  - {name: bulk, vcs: 1-7}
traffic:
  rate: 0.2   # of bulk, which has no rate of its own
sweep:
  title: A class with priority beside bulk traffic
  vary:
    traffic.rate: ["0.05:0.3:0.05", "0.34:0.4:0.02", 0.45, 0.5]
  y: urgent.latency_mean, bulk.latency_mean
run: {warmup_cycles: 1500, cycles: 4000, drain_cycles: 3000}
