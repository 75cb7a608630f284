"""The release, which every worker of a cluster must share."""

__version__ = "0.1.0"
