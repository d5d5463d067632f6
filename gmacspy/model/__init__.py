"""From parameters to the objective. Nothing here opens a file or prints; docs/architecture.md has the map."""
