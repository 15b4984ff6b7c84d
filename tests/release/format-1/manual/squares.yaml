parameters: {count: 10}
tasks:
  square: {source: square.c, sends_to: [sum]}
  sum: {source: sum.c}
