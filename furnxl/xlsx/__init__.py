"""The file door: read cells, draw a Report, and graft it into the user's file."""
