repo:
  namespace: slipline
  api: v2.0
