"""Files to nets and systems, and back."""
