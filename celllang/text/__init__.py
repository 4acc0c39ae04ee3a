"""The one way in for users' text, and the one way out for our files."""
