# script-version: 2.0
"""Every field as VTK rectilinear files, one piece a rank. It needs no display."""

from paraview import catalyst, simple

options = catalyst.Options()
options.ExtractsOutputDirectory = "."
grid = simple.TrivialProducer(registrationName="grid")
simple.CreateExtractor("VTR", grid).Writer.FileName = "grid_{timestep:06d}.pvtr"
