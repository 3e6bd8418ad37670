"""What a claim is, and how a verdict on it is reached."""
