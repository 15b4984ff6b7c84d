# What the bypass is worth at each load.
#   build/own_router sweep bypass.yaml
network:
  router: age
  size: 4x4
sweep:
  title: Flits that bypass the buffers
  vary:
    age.bypass: [true, false]
    traffic.rate: "0.05:0.35:0.1"
  y: bypassed_flits
