tasks:
  net: {source: net.c, sends_to: [init], vni: receives}
  init: {source: init.c, sends_to: [vlc]}
  vlc: {source: vlc.c, sends_to: [iquant]}
  iquant: {source: iquant.c, sends_to: [idct]}
  idct: {source: idct_dma_driver.c, sends_to: [out], devices: true}
  out: {source: out.c, vni: sends}
