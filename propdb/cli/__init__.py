"""Turns arguments into calls and shows the result. No science, no SQL."""
