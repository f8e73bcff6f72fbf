"""The least patch that will do. See docs/how-to/design.md."""
