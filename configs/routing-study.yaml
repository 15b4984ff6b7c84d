# Latency against load for five routing algorithms. The report has a panel for each pattern. XY leads
# under uniform traffic and is the first to saturate under transpose, where adaptive routing leads.
# Valiant pays with longer paths for saturating near 0.2 under every pattern.
#   build/nocvp sweep configs/routing-study.yaml
sweep:
  title: Routing algorithms on an 8x8 mesh
  cases:
    - {name: XY, network.routing: xy}
    - {name: O1TURN, network.routing: o1turn}
    - {name: ROMM, network.routing: romm}
    - {name: Valiant, network.routing: valiant}
    - {name: adaptive, network.routing: minimal_adaptive, network.selection: free_buffers}
  vary:
    traffic.pattern: [uniform, transpose, tornado]
    traffic.rate: "0.02:0.42:0.02"
network: {size: 8x8, vcs: 8, buffer_flits: 8}
traffic: {rate: 0.1, packet_flits: 4}
run: {warmup_cycles: 1500, cycles: 3000, drain_cycles: 1500}
