"""Output that suits any shell: of any width and encoding, or a pipe that closes early."""
