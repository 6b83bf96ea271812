"""Jobs, the fleet that does them, and the one evaluator."""
