"""The layouts of the literature's benchmark files, which are bare numbers."""
