"""The measurements of docs/benchmarks.md, one module a table."""
