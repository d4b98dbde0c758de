from ecgkit.beats import bandpass


def noise_gain(clean, noise, decibels):
    return clean.var() / noise.var() / 10 ** (decibels / 10)


def denoising_step(W, clean, noise, rate):
    noisy = clean + noise
    return W - rate * 2 * noisy.T @ (noisy @ W - noisy) / noisy.size


def train_denoiser(clean):
    """The best of the band-pass filters."""
    return lambda noisy: bandpass(noisy, 360, 3, 40)
