"""From noisy signals to the right room, and from rooms to visits."""

from galleria_analytics.rooms.evaluation import evaluate
from galleria_analytics.rooms.live import LiveTracker, Position
from galleria_analytics.rooms.model import Model
from galleria_analytics.rooms.model_file import load_model, save_model
from galleria_analytics.rooms.reconstruction import reconstruct
from galleria_analytics.rooms.training import train

__all__ = ["LiveTracker", "Model", "Position", "evaluate", "load_model", "reconstruct", "save_model", "train"]
