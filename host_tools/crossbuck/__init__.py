"""Bench tools for the crossbuck grade-crossing controller.

The public interface is the `crossbuck` command, its file formats and the serial protocol.
In Python only `crossbuck.__version__` and the pytest plugin of docs/testing.md are public.
"""

from crossbox import VERSION as __version__

__all__ = ["__version__"]
