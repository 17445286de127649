"""Escape to infinity in finite time (Section 6 of the paper). ``decide`` chooses the proof."""
