"""The default method: a scaled problem, its forms, and the predictor-corrector."""
