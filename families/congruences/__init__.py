"""Conditions on families of powers: reading them, and the search for their proofs.

Nothing here is trusted: the search ends in a claim for the checker to replay.
"""
