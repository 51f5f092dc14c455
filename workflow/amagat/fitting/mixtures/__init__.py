"""Fits to mixtures: what the compositions tell, held components, and errors of composition."""
