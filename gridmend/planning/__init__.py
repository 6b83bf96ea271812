"""What is worked out from a study, in the feeder's own terms."""
