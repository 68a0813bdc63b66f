"""The closed forms behind the public lines. They check nothing, and compute in the precision they are given."""
