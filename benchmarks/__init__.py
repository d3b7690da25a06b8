"""Each method beside its peer, in one run, with equal results checked."""
