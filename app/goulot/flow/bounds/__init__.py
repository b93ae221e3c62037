"""Objective values that no plan can beat."""
