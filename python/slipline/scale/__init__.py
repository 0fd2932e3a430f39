"""The scaling studies of slipline-scale.

`cli` turns a case and some rank counts into a Study (`study`), whose runs of the solver it either
launches or has `slurm` write as job scripts. `report` reads the summary.json of each run, and makes
the table, the CSV and the plot. For the command `model`, `fit` times a few small runs to find the
inputs of the cost model in `model`, which projects the time of a step to many ranks from the
messages that `traffic` counts.
"""
