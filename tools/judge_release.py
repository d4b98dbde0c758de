"""Put an earlier release's recipe for the shipped model through today's judging.

    python -m tools.judge_release eaf80ab

The release's own code trains the models, in a process of its own. They are then opened as any saved
model is. Its rows replace the earlier ones in the stored results, which the docs show.
eaf80ab needs one more library: `pip install zlib-ng`.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from ecgkit.analysis import load_model
from ecgkit.experiments.report import Report, load_report
from ecgkit.models.ensemble import Ensemble
from ecgkit.reproduction import judging
from ecgkit.reproduction.tables import RELEASES, titled

SEEDS = (0, 1, 2)
# Both releases answer to these names.
TRAIN = """
import json, sys
from ecgkit.experiments import unseen_patients as unseen
from ecgkit.models.stored import save_model

examples = unseen.training_examples()
for path, records, seed in json.loads(sys.argv[1]):
    own = [example for example in examples if example.record in records]
    save_model(unseen.fit(own, size="full", seed=seed), path)
"""


def judge_release(commit: str, folder: Path) -> pd.DataFrame:
    """Models that are in the folder already are not trained again."""
    ways = judging.BY_FOLDS, judging.BY_DATABASE
    trainings = [train for way in ways for train, _ in judging.splits(way)]

    def path_of(records: Sequence[str], seed: int) -> Path:
        return folder / f"{commit}-{trainings.index(list(records))}-{seed}.npz"

    def recipe(records: Sequence[str], seed: int) -> dict[str, Ensemble]:
        return {commit: load_model(path_of(records, seed))}

    jobs = [(str(path_of(train, seed)), train, seed) for train in trainings for seed in SEEDS]
    if missing := [job for job in jobs if not Path(job[0]).exists()]:
        (source := folder / commit).mkdir(parents=True, exist_ok=True)
        archive = subprocess.check_output(["git", "archive", commit, "ecgkit"])
        subprocess.run(["tar", "-x"], input=archive, cwd=source, check=True)
        own_cache = os.environ | {"ECGKIT_CACHE": str(source / "cache")}
        command = [sys.executable, "-c", TRAIN, json.dumps(missing)]
        subprocess.run(command, cwd=source, env=own_cache, check=True)
    return judging.summary(judging.judge(recipe, SEEDS, ways))


def store(table: pd.DataFrame) -> None:
    if RELEASES.exists():
        others = titled(load_report(RELEASES), "Held-out").drop(table.index, errors="ignore")
        table = pd.concat([others, table])
    tables = {"Held-out training records, as means over the seeds": table}
    Report("releases", "full", SEEDS[0], [], tables).save(RELEASES)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("commit")
    parser.add_argument("--keep", type=Path, help="a folder in which the models stay")
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        store(judge_release(given.commit, (given.keep or Path(scratch)).resolve()))
