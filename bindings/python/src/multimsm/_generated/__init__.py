"""What bindings/generate writes from the C headers."""
