"""The engine for one common order of jobs, under any rules and any objective."""
