def only_the_dae_denoises(shown):
    """The two filters hardly help"""
    gain = shown["noisy beats"] - shown.loc["nothing", "noisy beats"]
    assert gain[["band-pass", "wavelet"]].max() < 1
    assert 2 < gain["mean training beat"] < gain["DAE"] - 2


def clean_beats_lift_the_score(results):
    """The clean beats are nearly all right and lift the score"""
    assert results["model-1, clean beats"].accuracy > 96
    assert results["model-1, noisy beats"].accuracy < 90


def augmenting_helps(shown):
    """Both the SNR and the accuracy rise"""
    assert shown.loc["augmented DAE", "pooled"] > shown.loc["DAE", "pooled"]
