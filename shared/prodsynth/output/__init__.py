"""What a run leaves for its user: result files, exports, explanations and the static report."""
