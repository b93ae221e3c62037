"""What the vector kernels are built from. It knows nothing of flow lines."""
