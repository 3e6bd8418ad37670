"""Reading data as people have it, and writing without losing anything."""
