"""The engine for the makespan of a line without buffers."""
