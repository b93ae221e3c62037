"""Runs any engine on several threads, until a limit or a proof."""
