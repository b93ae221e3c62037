"""Compiles kernels with Numba, keeps them on disk, and gives them vectors."""
