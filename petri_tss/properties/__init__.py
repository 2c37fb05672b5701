"""What a property means: its text is read, and becomes a question about a net. Nothing is proved here."""
