"""Only `sim` is for models."""
