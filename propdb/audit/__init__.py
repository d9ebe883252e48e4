"""Checking and tracing what is stored."""
