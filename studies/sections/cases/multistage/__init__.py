"""``[msf]``: MultiStage Fatigue, calibrated on lives."""
