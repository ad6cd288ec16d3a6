"""Spreads a boxshave search over a Dask cluster."""

from .binary import BoxshaveError
from .driver import local_cluster, search
from .store import Store

__all__ = ["BoxshaveError", "Store", "local_cluster", "search"]
