"""What a claim is, where its cases come from, and how a verdict is reached."""
