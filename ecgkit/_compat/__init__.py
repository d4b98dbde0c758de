"""The names of earlier releases, so that a student's older copy of a lesson keeps running.

The modules here are written over today's code, and only an old import or file loads them.
"""

__all__: list[str] = []

_REVIEW = (
    *("rf_fusion", "tqwt_svm", "svm_ensemble", "ica_mlp", "mowpt_resnet", "cwt_cnn"),
    *("recurrence_cnn", "tf_lstm", "wavelet_blstm"),
)
# The first release had these under `experiments`, and the second under `papers`.
_PAPERS = {
    **{name: f"_compat.{name}" for name in ("ssae", "dae", "dbn", "unseen_patients", "review")},
    **{f"review.{name}": f"_compat.review::{name}" for name in _REVIEW},
    "review.recurrence_windows": "systems.recurrence_cnn",
    "genetic": "systems.dgec",
    "genetic.Outcome": "systems.dgec:CrossValidation",
}
_EXPLORERS = {
    "segmentation": "window_explorer",
    "sparse_autoencoder": "autoencoder_explorer",
    "decomposition": "decomposition_explorer",
    "deep_belief_network": "pretraining_explorer",
    "unseen_patients": "ideas_explorer",
}

# Each old name under `ecgkit`, and where it is now. A package takes its modules along, unless they
# are listed. A module that was split has several places. A name that left its module has a colon,
# and a namespace that stands in for a module has two.
MOVED = {
    **{f"{old}.{name}": new for old in ("experiments", "papers") for name, new in _PAPERS.items()},
    **{f"lessons.{at}.{name}": f"_compat.explorers.{at}:{name}" for at, name in _EXPLORERS.items()},
    "beats.pan_tompkins.judge_humps": "beats.pan_tompkins:threshold_peaks",
    "beats.quality": "analysis.quality",
    "beats.survey": "analysis.survey",
    "data.RateNeeded": "readers:RateNeeded",
    "data.Recording": "readers:Recording",
    "data.read_recording": "readers:read_recording",
    "data.readers": "readers",
    "evaluation.published.published_accuracy": "systems:published_accuracy",
    "evaluation.published_accuracy": "systems:published_accuracy",
    "exercises": "lessons",
    "exercises.lesson00": "lessons.start_here.exercises",
    "exercises.lesson01": "lessons.reading_ecg.exercises",
    "exercises.lesson02": "lessons.segmentation.exercises",
    "exercises.lesson03": "lessons.normalization.exercises",
    "exercises.lesson04": "lessons.evaluation.exercises",
    "exercises.lesson05": "lessons.sparse_autoencoder.exercises",
    "exercises.lesson06": "lessons.denoising_autoencoder.exercises",
    "exercises.lesson07": "lessons.sodp_features.exercises",
    "exercises.lesson08": "lessons.deep_belief_network.exercises",
    "exercises.lesson09": "lessons.decomposition.exercises",
    "exercises.lesson10": "lessons.genetic_ensembles.exercises",
    "exercises.lesson11": "lessons.unseen_patients.exercises",
    "exercises.lesson12": "lessons.workbench.exercises",
    "exercises.lesson13": "lessons.your_own_ecg.exercises",
    "exercises.lesson14": "lessons.engineered_features.exercises",
    "exercises.lesson15": "lessons.convolutional_networks.exercises",
    "exercises.lesson16": "lessons.recurrent_networks.exercises",
    "experiments.EXPERIMENTS": "reproduction:EXPERIMENTS",
    "experiments.classification": "analysis.classification",
    "experiments.load_ladder": "experiments.ablations:stored_study",
    "experiments.reproduce": "reproduction:reproduce",
    "experiments.workbench": "workbench",
    "features.subbands.packet_bands": "features.subbands:wavelet_packets",
    "files": "_runtime.files",
    "lab": "course.lab",
    **{
        f"lessons.{old}.{name}": f"lessons.{new}:{name}"
        for old, new, names in (
            ("genetic_ensembles", "deep_genetic_ensemble", ("plot_bands", "plot_fragments")),
            ("recurrent_networks", "reading_a_paper", ("plot_intervals", "plot_three_scores")),
        )
        for name in names
    },
    "lessons.recurrent_networks.scoreboard": "lessons.reading_a_paper.figures",
    "lessons.unseen_patients.plot_found_p_waves": (
        "_compat.explorers.unseen_patients:plot_found_p_waves"
    ),
    "lessons.ten_answers.reach_explorer": "lessons.ten_answers:bandwidth_explorer",
    "models.stored": "analysis.stored_model",
    "papers": "reproduction",
    "papers.genetic_vote": "systems.genetic_vote",
    "papers.ladders": "experiments.ablations",
    "papers.ladders.load_ladder": "experiments.ablations:stored_study",
    "papers.report": "experiments.report",
    "papers.scoreboard": "experiments.scoreboard",
    "progress": "_runtime.progress",
    "views.lesson00": "lessons.start_here",
    "views.lesson01": "lessons.reading_ecg",
    "views.lesson02": "lessons.segmentation",
    "views.lesson03": "lessons.normalization",
    "views.lesson04": "lessons.evaluation",
    "views.lesson05": "lessons.sparse_autoencoder",
    "views.lesson06": "lessons.denoising_autoencoder",
    "views.lesson07": "lessons.sodp_features",
    "views.lesson08": "lessons.deep_belief_network",
    "views.lesson09": "lessons.decomposition",
    "views.lesson10": "lessons.genetic_ensembles",
    "views.lesson11": "lessons.unseen_patients",
    "views.lesson12": "workbench.screen",
    "views.lesson13": "lessons.your_own_ecg",
    "views.lesson14": "lessons.engineered_features",
    "views.lesson15": "lessons.convolutional_networks",
    "views.lesson16": "lessons.recurrent_networks",
    "views.plot_ladder": "_compat.ablations:plot_ladder",
    "views.recording_plots": "lessons.your_own_ecg.figures",
    "views.scoreboard": "lessons.reading_a_paper.figures",
    "views.workbench_controls": "workbench.screen.controls",
    "views.workbench_plots": "workbench.screen.plots",
    "workbench.Summary": "experiments:Result",
    "workbench.preset": "_compat.presets:preset",
    "experiments.own_recording": (
        "lessons.your_own_ecg.example analysis.classification analysis.exports analysis.uploads"
    ),
}
