"""The sections of nbs/benchmarks.md. Each has `rows(options)`, and its docstring is the method."""
