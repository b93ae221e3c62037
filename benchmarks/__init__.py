"""Benchmarks: run each as `python -m benchmarks.<name>`. docs/benchmarks.md has the results."""
