"""Fault injection for your own tests, with no need for root."""

from treesolve.testing.cluster import Cluster

__all__ = ["Cluster"]
