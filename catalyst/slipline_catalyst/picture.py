"""A picture of one field, framed to the domain, with a colour bar and the time."""

from collections.abc import Sequence
from math import inf
from typing import Any

from paraview import servermanager, simple

from .channels import BODIES, GRID, SURFACES
from .ranks import over_all_ranks

LONG_SIDE = 1200
MARGIN = 50
"""In pixels, as is the room for the colour bar."""
BAR = 130
BLACK = [0.0, 0.0, 0.0]
GREY = [0.6, 0.6, 0.6]


def preset_named(colours: str) -> str:
    """ParaView 6.1 dropped " (matplotlib)" from the names. Either form works with any version."""
    presets = servermanager.vtkSMTransferFunctionPresets.GetInstance()
    short = colours.removesuffix(" (matplotlib)")
    return next(filter(presets.HasPreset, (short, short + " (matplotlib)")), colours)


class Picture:
    """Writes <prefix>_<step>.png of the first of `fields` that the case has, else of any."""

    def __init__(self, prefix: str, fields: Sequence[str], colours: str, contours: int = 0) -> None:
        self.grid = simple.TrivialProducer(registrationName=GRID)
        self.grid.UpdatePipeline()
        present = self.grid.CellData.keys()
        self.field = next((name for name in fields if name in present), present[0])
        self.view = simple.CreateView("RenderView")
        self._frame()

        surface = simple.Show(self.grid, self.view)
        surface.SetPropertyWithName("Representation", "Surface")
        surface.Ambient, surface.Diffuse = 1.0, 0.0
        self.colours = simple.GetColorTransferFunction(self.field, surface, separate=True)
        self.use_colours(colours)
        surface.ColorArrayName, surface.LookupTable = ["CELLS", self.field], self.colours
        self._add_colour_bar()

        self.fluid = self.grid
        if "solid" in present and self.field != "solid":
            self._add_bodies()
        self.contours = contours
        if contours > 0:
            points = simple.CellDatatoPointData(Input=self.fluid)
            self.lines = simple.Contour(
                Input=points, ContourBy=["POINTS", self.field], ComputeNormals=0
            )
            shown = simple.Show(self.lines, self.view)
            shown.ColorArrayName = ["POINTS", ""]
            shown.AmbientColor = shown.DiffuseColor = BLACK
            self._lift(shown, 0.1)

        self.clock = simple.Text()
        label = simple.Show(self.clock, self.view)
        label.Color, label.FontSize, label.WindowLocation = BLACK, 22, "Upper Center"

        writer = simple.CreateExtractor("PNG", self.view, registrationName=prefix).Writer
        writer.FileName = prefix + "_{timestep:06d}.png"
        writer.ImageResolution = self.view.ViewSize

    def use_colours(self, colours: str) -> None:
        self.colours.ApplyPreset(preset_named(colours), True)

    def _lift(self, shown: Any, height: float) -> None:
        """Clear of what lies below. ParaView 5.13 renamed the property."""
        shift = "Translation" if "Translation" in shown.ListProperties() else "Position"
        setattr(shown, shift, [0, 0, height * self.view.CameraParallelScale])

    def _add_bodies(self) -> None:
        """They cover the solid cells, which are kept out of the colours. The line along their
        surface shows a plate that is thinner than a pixel."""
        self.fluid = simple.Threshold(
            Input=self.grid, Scalars=["CELLS", "solid"], LowerThreshold=-1e30, UpperThreshold=0.999
        )
        for name, colour, height in ((BODIES, GREY, 0.2), (SURFACES, BLACK, 0.3)):
            shown = simple.Show(simple.TrivialProducer(registrationName=name), self.view)
            shown.ColorArrayName = ["POINTS", ""]
            shown.Ambient, shown.Diffuse, shown.AmbientColor = 1.0, 0.0, colour
            self._lift(shown, height)

    def _frame(self) -> None:
        bounds = self.grid.GetDataInformation().GetBounds()
        (left, right), (bottom, top) = over_all_ranks(*bounds[0:2]), over_all_ranks(*bounds[2:4])
        pixel = max((right - left) / LONG_SIDE, (top - bottom) / (0.6 * LONG_SIDE))
        height = max(round((top - bottom) / pixel), 200) + 2 * MARGIN
        view = self.view
        view.ViewSize = [round((right - left) / pixel) + MARGIN + BAR, height]
        # Off the pixel grid by a little, so that no cell edge falls on a tie.
        x, y = (left + right + (BAR - MARGIN + 0.02) * pixel) / 2, (bottom + top + 0.02 * pixel) / 2
        view.CameraParallelProjection, view.CameraParallelScale = 1, height * pixel / 2
        view.CameraFocalPoint, view.CameraPosition = [x, y, 0], [x, y, height * pixel]
        view.UseColorPaletteForBackground, view.Background = 0, [1.0, 1.0, 1.0]
        view.OrientationAxesVisibility = 0
        simple._DisableFirstRenderCameraReset()

    def _add_colour_bar(self) -> None:
        bar = simple.GetScalarBar(self.colours, self.view)
        width, height = self.view.ViewSize
        bar.Title, bar.ComponentTitle = self.field, ""
        bar.TitleColor = bar.LabelColor = BLACK
        bar.WindowLocation = "Any Location"
        bar.Position = [1 - (BAR - 20) / width, MARGIN / height]
        bar.ScalarBarLength = 1 - 2 * MARGIN / height
        bar.AddRangeLabels, bar.Visibility = 0, 1

    def value_range(self, info: Any) -> tuple[float, float]:
        self.fluid.UpdatePipeline(info.time)
        if self.field not in self.fluid.CellData.keys():  # this rank's block is all solid
            return over_all_ranks(inf, -inf)
        return over_all_ranks(*self.fluid.CellData[self.field].GetRange())

    def show(self, info: Any, low: float, high: float) -> None:
        """Call it from catalyst_execute, with the range of the colours and the contours."""
        if high <= low:
            low, high = low - 1 - abs(low), low + 1 + abs(low)
        self.colours.RescaleTransferFunction(low, high)
        if self.contours > 0:
            step = (high - low) / self.contours
            self.lines.Isosurfaces = [low + (k + 0.5) * step for k in range(self.contours)]
        self.clock.Text = f"t = {info.time:.4g}"
