"""Says why a request has no plan."""
