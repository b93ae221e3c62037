"""Shows that no plan exists, where that can be shown. Not finding one shows nothing."""
