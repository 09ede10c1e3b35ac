"""The pension package."""
