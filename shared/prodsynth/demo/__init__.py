"""A seeded sample and a loopback shop, for the demo and the tests. Every brand and shop is invented."""
