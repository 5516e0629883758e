"""Words, numbers, units and GTINs: general knowledge, with nothing learned."""
