"""The parts of a likelihood profile: what is held, and the curve that comes of it."""
