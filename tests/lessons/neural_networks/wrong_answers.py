import numpy as np
from sklearn.linear_model import LogisticRegression


def softmax(z):
    return np.exp(z) / np.exp(z).sum()


def epoch_to_keep(losses, patience):
    return np.argmin(losses)


def logistic_step(w, b, x, y, rate):
    error = 1 / (1 + np.exp(-(x @ w + b))) - y
    return w + rate * x.T @ error / len(y), b + rate * error.mean()


def train_network(x, y):
    """Logistic regression, written as one hidden unit."""
    model = LogisticRegression(class_weight="balanced").fit(x, y)
    return model.coef_.T, model.intercept_, np.ones(1), 0.0
