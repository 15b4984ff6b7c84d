tasks:
  a: {source: rounder.c}
  b: {source: rounder.c}
  c: {source: rounder.c}
