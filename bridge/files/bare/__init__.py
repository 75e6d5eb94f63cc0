"""Tables and lists that do not say what they are, and are judged by their shape."""
