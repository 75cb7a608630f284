"""The calculus and the machines as `Semantics`, with the spaces that the explorer searches."""
