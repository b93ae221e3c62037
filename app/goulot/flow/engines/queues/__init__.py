"""The engine for an order on each unit, under any rules and any objective."""
