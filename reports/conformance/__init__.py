"""The report of `chfcheck check`: its data, and a module with a `render` for each format."""
