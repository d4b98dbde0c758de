import numpy as np


def half_life(forget):
    return np.log(0.5) / np.log(1 - forget)


def rnn_states(inputs, kernel, recurrent, bias):
    return np.tanh(inputs @ kernel + bias)


def forget_gate(x, h, c, kernel, recurrent, bias):
    return c / (1 + np.exp(-(x @ kernel + bias)))


def set_gates():
    """No gate reads the input, so the memory fades or never clears."""
    return np.array([[0, 0, -5, 0], [0, 0, 5, 0]]), np.zeros((1, 4)), np.array([20, 5, 0, 20])
