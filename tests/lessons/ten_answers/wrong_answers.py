import numpy as np


def similarity_to(points, beat, width):
    return np.exp(-np.linalg.norm(points - points[beat], axis=1) / (2 * width**2))


def most_doubtful(scores, asked):
    return scores.max(axis=1).argmin()


def challenge(known):
    def predict(new, ask):
        rows = np.linspace(0, len(new) - 1, 10).astype(int)  # Spread in time, not over the kinds.
        answers = np.array([ask(row) for row in rows])
        distances = [np.linalg.norm(new.x - new.x[row], axis=1) for row in rows]
        return answers[np.argmin(distances, axis=0)]

    return predict
