"""A package that a fork-and-swap strategy could get wrong in many ways."""
