"""What the manual's pictures and the tests of other systems share: a screen, and a way to work the studio on it."""
