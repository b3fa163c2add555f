"""Tactics: the searches that turn a goal into a proof for the kernel. See `search`."""
