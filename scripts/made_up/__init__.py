"""Made-up economies whose true flows are known, and the statistics drawn from them."""
