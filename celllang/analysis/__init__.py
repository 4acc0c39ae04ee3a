"""Questions that take more than one timing or one solve to answer."""
