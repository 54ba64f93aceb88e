"""Priors on what a test programme leaves open: other strains, and the size of a part.

No likelihood bears on them, so they are drawn after sampling. Device tests can update them.
"""

import math

# Mean strain and pre-strain each change the strength by a factor of up to about 1.5 (Pelton 2011;
# Gupta et al. 2015). These are the standard deviations of a Gaussian process in the log strength:
# one term for each strain alone, and one for the two jointly. Far from the tests, the 95 % point of
# the loss is then a factor of 2.2 for one strain and 2.8 for both.
SINGLE_EFFECT, JOINT_EFFECT = 0.3, 0.15
# The Matérn lengths, for mean strain and pre-strain. The correlation is 0.6 at 1.4 lengths.
EFFECT_LENGTHS = (0.015, 0.02)
# Past the end of the plateau nitinol deforms plastically, and the strength is expected to fall.
HARMFUL_FROM, HARM_PER_STRAIN = 0.08, math.log(1.5) / 0.03

# The size exponent is 1 for an independent weakest link, and near 0 if all scatter belongs to the
# whole part. It is 1 with this probability, and otherwise uniform over the range.
WEAKEST_LINK_SHARE, SIZE_EXPONENTS = 0.25, (0.2, 1.0)

# Articles under test may scatter more than the fitted coupons, through their dimensions or their
# strains, which makes an overload show less. This is the half-normal scale of that further
# standard deviation of the log strength.
FURTHER_SCATTER = 0.1
