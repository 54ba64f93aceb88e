"""MultiStage Fatigue, calibrated on censored lives across material conditions."""
