"""The two ways to run without an AWS account: directly, and as the stack on moto."""
