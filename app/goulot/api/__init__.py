"""The HTTP layer: routes, errors and limits. It holds no scheduling logic."""
