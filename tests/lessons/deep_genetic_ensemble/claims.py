def judges_add_little(outcome):
    """A plain majority of the experts does about as well"""
    accuracy = {name: result.accuracy for name, result in outcome.results.items()}
    assert 0.5 < accuracy["dgec"] - accuracy["best-expert"] < 2.5
    assert abs(accuracy["dgec"] - accuracy["majority-vote"]) < 1


def a_longer_search_scores_itself_higher(model, outcome):
    """comes from a longer search on more fragments, and is about two points higher"""
    assert 1 < model.final_.accuracy_ - outcome.own_accuracy < 3
    assert abs(outcome.own_accuracy - outcome.results["dgec"].accuracy) < 1.5


def spectra_tell_who_it_was(accuracy, fragments):
    """the wide sample scores well over ten points below the narrow one"""
    assert accuracy["stratified"]["narrow"] - accuracy["stratified"]["wide"] > 13
    assert max(accuracy["by record"].values()) < 100 * (fragments.labels == "N").mean()


def the_search_raises_its_fitness(fitness, best, tested):
    """The search raises its own fitness by several points"""
    assert fitness(best) > fitness(best * 0 + 1) + 0.02
    assert tested["Evolved bands"] <= tested["All bands"]


def noise_gives_the_class_away(shown):
    """and yet they label most fragments correctly"""
    shown.controls["lowest"].value, shown.controls["width"].value = 45, 135
    assert shown.result.accuracy > 50
