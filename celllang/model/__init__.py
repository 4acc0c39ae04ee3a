"""The frozen types that every other package passes around."""
