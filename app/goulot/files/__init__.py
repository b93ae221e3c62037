"""Reads problems from files, and writes schedules to them."""
