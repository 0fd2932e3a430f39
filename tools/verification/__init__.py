"""The experiments of tools/verify."""
