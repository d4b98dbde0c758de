"""The knob explorer: turn a system's hyperparameters, and see each class's scores follow."""
