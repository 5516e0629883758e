"""One module for each state of the retraining state machine."""
