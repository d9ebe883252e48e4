"""The formula language: parse it, check it, compile it."""
