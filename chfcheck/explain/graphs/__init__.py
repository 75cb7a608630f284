"""From a search to a state graph that people can read."""
