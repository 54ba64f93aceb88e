"""A sampler for posteriors with several peaks, or with cliffs, which needs no gradient.

Each run anneals its own particles from the priors to the posterior (sequential Monte Carlo), and so
finds the peaks. It fits a mixture to them, and then returns Metropolis-Hastings chains that
propose from that mixture, now held fixed. The particles only start and guide those chains, so
R-hat, ESS and Monte Carlo errors mean what they do for any Markov chain.
"""
