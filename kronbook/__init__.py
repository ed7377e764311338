"""Fit a small model to a real network, generate look-alikes of any size, and compare them.

The names listed in `__init__.pyi` are the public interface. Each is imported on first use.
"""

import lazy_loader

__version__ = "0.1.0"

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
