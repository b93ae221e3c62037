"""The searches of `optimize`, each for one kind of flow line."""
