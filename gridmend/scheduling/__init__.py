"""Orders of repair, and the one evaluator that turns an order into times and harm."""
