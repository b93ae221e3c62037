"""The last check on a timed plan. It reads the request for itself, and knows nothing of the solver.

A fault in the translation of a request is then caught as well as one in a search.
"""
