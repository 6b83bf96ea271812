"""Lower bounds on harm, and proofs of the optimum."""
