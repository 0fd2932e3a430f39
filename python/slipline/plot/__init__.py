"""The pictures of slipline-plot.

`cli` loads each run as a Snapshot, or finds its CSV files, and reads the `options`. It and
`figures`, which `Snapshot.plot` shares, pick the module that draws: `fields` for maps and curves,
`tables` for the history and convergence, `spectra`, `bodies` or `grid`. `derived` adds an
expression or a mirror image to a snapshot. For a map, `view` finds the cells that are visible and
`resolution` reduces them to the picture's pixels, so a large grid is never held whole. The result
is a Matplotlib figure, which `saving` turns into the bytes of a file, or `movie` into a frame.
"""
