"""The options of every command. Reading them loads no numerical library."""
