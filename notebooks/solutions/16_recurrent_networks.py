"""Worked answers to lesson 16."""

import numpy as np


def half_life(forget):
    return np.log(0.5) / np.log(forget)


def rnn_states(inputs, kernel, recurrent, bias):
    h, states = np.zeros(len(bias)), []
    for x in inputs:
        h = np.tanh(x @ kernel + h @ recurrent + bias)
        states.append(h)
    return np.array(states)


def forget_gate(x, h, c, kernel, recurrent, bias):
    z = x @ kernel + h @ recurrent + bias
    gate = 1 / (1 + np.exp(-z))
    return gate * c


def set_gates():
    # The columns are the input gate, the forget gate, the candidate and the output gate.
    kernel = np.array([[40, -40, -5, 0], [40, -40, 5, 0]])  # S writes -1, and V writes 1.
    bias = np.array([-20, 20, 0, 20])  # At an N beat: write nothing, keep all, and show it.
    return kernel, np.zeros((1, 4)), bias
