"""The checker's rules for conditions such as n | 2^n + 1. docs/rules/step.md has their proofs."""
