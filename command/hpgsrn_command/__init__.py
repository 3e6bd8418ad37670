"""The `hpgsrn` command. It may import every other package, and none imports it."""
