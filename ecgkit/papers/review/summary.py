"""The review's report. Each system has its own classes, so they cannot share one table of them."""

import pandas as pd

from ecgkit.evaluation import labelled, published_accuracy
from ecgkit.evaluation.metrics import percent
from ecgkit.papers.report import Report


class ReviewReport(Report):
    def table(self, protocol: str) -> pd.DataFrame:
        """Intra-patient, a row for each system's own task. Inter-patient, the usual table."""
        if protocol != "intra":
            return super().table(protocol)
        runs = [run for run in self.runs if run.protocol == protocol]
        rows = [
            {
                "classes": " ".join(run.confusion.classes),
                "tested": run.confusion.support.sum(),
                "commonest": float(
                    percent(run.confusion.support.max(), run.confusion.support.sum())
                ),
                "accuracy": run.confusion.accuracy,
                "one-against-rest": run.confusion.one_against_rest_accuracy,
                "mean Se": run.confusion.mean_sensitivity,
                "seconds": round(run.seconds),
                "numbers": run.extras.get("numbers"),
            }
            for run in runs
        ]
        table = pd.DataFrame(rows, index=[run.name for run in runs]).round(2)
        if self.is_real and (published := published_accuracy(self.experiment, protocol)):
            table.insert(4, "published", pd.Series(published))
        return labelled(table)
