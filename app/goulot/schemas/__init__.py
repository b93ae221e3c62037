"""Requests and responses. This is the only place where input is validated."""
