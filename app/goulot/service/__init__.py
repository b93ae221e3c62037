"""Answers a valid request: request → line → sequence → response."""
