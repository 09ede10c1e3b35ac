"""The couple package."""
