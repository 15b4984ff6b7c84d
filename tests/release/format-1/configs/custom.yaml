# A graph and a routing table from files.
#   build/nocvp check configs/custom.yaml && dot -Tsvg -O nocvp-out/topology.dot
#   build/nocvp run configs/custom.yaml --set network.routing=auto
network:
  topology: custom
  graph: ../traces/two-clusters.csv
  routing: table
  routes: ../traces/two-clusters-table.csv
traffic:
  rate: 0.1
