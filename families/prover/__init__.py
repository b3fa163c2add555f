"""The search for proofs. Nothing here is trusted: it ends in a claim for the checker to replay."""
