# script-version: 2.0
"""The one script that Slipline gives to ParaView's implementation of libcatalyst.

The parameter of each call is Python code, which starts the Driver or passes it a command.
"""

import traceback
from typing import Any

from paraview import catalyst

options = catalyst.Options()
names: dict[str, Any] = {}


def catalyst_execute(info: Any) -> None:
    try:
        exec(catalyst.get_execute_params()[0], names)
    except Exception:  # ParaView would never call the bridge again
        traceback.print_exc()
