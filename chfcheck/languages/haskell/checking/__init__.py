"""Type inference: Hindley–Milner with classes, which notes the types at which names are used."""
