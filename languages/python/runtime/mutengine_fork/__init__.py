"""Fork and swap: pytest collects once, and each trial runs in a fork with one function changed."""
