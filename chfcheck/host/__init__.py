"""The machine that chfcheck runs on: workers, clusters, files and optional libraries."""
