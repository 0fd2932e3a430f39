"""The pictures of slipline-plot."""
