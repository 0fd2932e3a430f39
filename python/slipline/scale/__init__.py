"""The scaling studies of slipline-scale."""
