"""Theorems and moments, as functions of initiators. The public ones are those that `__init__.pyi` lists."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
