"""Makes the pictures of the variations and the effects for the manual. `scripts/thumbnails` runs it."""
