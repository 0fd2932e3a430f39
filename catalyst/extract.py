# script-version: 2.0
"""Every field as VTK rectilinear files, one piece a rank. It needs no display."""

from paraview import catalyst, simple

options = catalyst.Options()
options.ExtractsOutputDirectory = "."
grid = simple.TrivialProducer(registrationName="grid")
writer = simple.CreateExtractor("VTR", grid).Writer
writer.FileName = "grid_{timestep:06d}.pvtr"
# ParaView 5.11 cannot read its default, appended data, with the Expat of a current Debian 12.
writer.DataMode = "Binary"
