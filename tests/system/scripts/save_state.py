"""Run by pvpython: builds a pipeline as a user would, and has ParaView save its Catalyst state."""

import sys

from paraview import catalyst, simple
from paraview.detail import catalyst_export

data, script = sys.argv[1:]
grid = simple.XMLPartitionedRectilinearGridReader(registrationName="grid", FileName=[data])
view = simple.CreateView("RenderView")
view.ViewSize = [400, 200]
simple.ColorBy(simple.Show(grid, view), ("CELLS", "p"))
simple.GetDisplayProperties(grid, view).Representation = "Surface"
simple.Render(view)
picture = simple.CreateExtractor("PNG", view)
picture.Trigger.Frequency = 5
picture.Writer.FileName, picture.Writer.ImageResolution = "saved_{timestep:06d}.png", [400, 200]
catalyst_export.save_catalyst_state(script, catalyst.Options().SMProxy)
