"""What the ranks that run the scripts must agree on."""

from vtkmodules.vtkCommonCore import vtkDoubleArray
from vtkmodules.vtkParallelCore import vtkCommunicator, vtkMultiProcessController


def over_all_ranks(low: float, high: float) -> tuple[float, float]:
    """In situ, what ParaView knows of the data is each rank's own."""
    mine, everyones = vtkDoubleArray(), vtkDoubleArray()
    for value in (-low, high):
        mine.InsertNextValue(value)
    vtkMultiProcessController.GetGlobalController().AllReduce(
        mine, everyones, vtkCommunicator.MAX_OP
    )
    return -everyones.GetValue(0), everyones.GetValue(1)
