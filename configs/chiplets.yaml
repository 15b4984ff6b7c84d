# Four chiplets, each a 3x3 mesh, joined by slow links that carry a quarter of a flit in a cycle. The
# graph's column flit_bits makes them narrow, and they limit the rate to 0.034.
#   build/nocvp run configs/chiplets.yaml --flits && build/nocvp report nocvp-out
network:
  topology: custom
  graph: ../traces/chiplets.csv
  size: 6x6          # gives the nodes coordinates, for the patterns and the report
  flit_bits: 128
  vcs: 2
  buffer_flits: 8
traffic:
  rate: 0.02
