"""recloom beside what it replaces. docs/performance.md has the method."""
