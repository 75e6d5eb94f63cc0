"""Pictures, drawn on matplotlib axes."""
