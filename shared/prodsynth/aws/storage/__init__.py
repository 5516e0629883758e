"""The stack's tables, buckets and queues, and what they hold."""
