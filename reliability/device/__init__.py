"""From a coupon's life model to a whole device, by the weakest link."""
