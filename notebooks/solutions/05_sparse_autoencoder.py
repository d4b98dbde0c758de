"""Worked answers to lesson 05."""

import numpy as np

import ecgkit  # noqa: F401  It sets KERAS_BACKEND.


def kl_penalty(codes, target):
    mean = codes.mean(axis=0)
    on = target * np.log(target / mean)
    off = (1 - target) * np.log((1 - target) / (1 - mean))
    return np.sum(on + off)


def sparse_loss(x, weights, target, beta, decay):
    W1, b1, W2, b2 = weights
    codes = 1 / (1 + np.exp(-(x @ W1 + b1)))
    error = np.mean((codes @ W2 + b2 - x) ** 2)
    return error + beta * kl_penalty(codes, target) + decay * np.sum(W2**2)


def train_sparse(x):
    import keras

    def penalty(code):
        mean = keras.ops.mean(code, axis=0)
        kl = 0.05 * keras.ops.log(0.05 / mean) + 0.95 * keras.ops.log(0.95 / (1 - mean))
        return 0.01 * keras.ops.sum(kl)

    class Sparse(keras.layers.Layer):
        def call(self, code):
            self.add_loss(penalty(code))
            return code

    keras.utils.set_random_seed(0)
    encoder = keras.layers.Dense(30, "sigmoid")
    decoder = keras.layers.Dense(70, kernel_regularizer=keras.regularizers.L2(3e-5))
    model = keras.Sequential([keras.Input((70,)), encoder, Sparse(), decoder])
    model.compile(keras.optimizers.Adam(0.02), "mse")
    model.fit(x, x, epochs=30, batch_size=128, verbose=0)
    return model.get_weights()
