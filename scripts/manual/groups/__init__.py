"""The pictures of each page. A module's `make` remakes them in a fresh workspace."""
