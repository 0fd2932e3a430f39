"""Run by pvpython: waits for Catalyst Live on a port, and prints what it receives."""

import sys
import time

from paraview import live, servermanager

port = int(sys.argv[1])
link = live.ConnectToCatalyst("localhost", port)
print("listening", flush=True)
extract = None
deadline = time.time() + 40
while time.time() < deadline:
    live.ProcessServerNotifications()
    if extract is None:
        manager = link.GetInsituProxyManager()
        if manager is not None and manager.GetProxy("sources", "grid") is not None:
            extract = live.ExtractCatalystData(link, "grid")
    else:
        extract.UpdatePipeline()
        seen = extract.GetDataInformation()
        if seen.GetNumberOfCells() > 0:
            print("received", seen.GetNumberOfCells(), *seen.GetBounds(), *extract.CellData.keys())
            break
sys.stdout.flush()
servermanager.Finalize()
