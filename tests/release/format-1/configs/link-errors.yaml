# One retransmission and one fail-stop, to follow in the waveform as docs/faults.md does.
#   build/nocvp run configs/link-errors.yaml --vcd --flits && gtkwave nocvp-out/waves.gtkw
network:
  size: 2x2
links:
  fail_stop_errors: 6
  reroute_cycles: 8
faults:
  - {cycle: 16, until: 17, link: [0, 1], one_way: true, kind: noise, bit_error_rate: 0.1}
  - {cycle: 160, link: [0, 1], kind: dead}
traffic:
  trace: ../traces/one-link.csv
