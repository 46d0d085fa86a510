"""One live experiment: the agent, its arms, log, warnings, verdict and file, and past tables."""
