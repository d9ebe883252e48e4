"""Turns requests into calls and shows the result. No science, no SQL, and nothing is stored."""
