"""The digital twin, and the forecasts and advice that rest on it."""
